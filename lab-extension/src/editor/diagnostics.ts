import { type Line, type Range, StateEffect, StateField, type Text } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, WidgetType } from '@codemirror/view';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import { make } from '../../../widgets/src/dom.js';

const setDiagnostics = StateEffect.define<readonly Diagnostic[]>();

const WORST_FIRST = ['error', 'warning', 'info'];

function inWords({ severity, message, code }: Diagnostic): string {
  return `${severity}: ${message} [${code}]`;
}

/** A line's worst diagnostic stands after it, so that it can be read without a pointer. */
class Message extends WidgetType {
  constructor(private readonly diagnostics: readonly Diagnostic[]) {
    super();
  }

  toDOM(): HTMLElement {
    const [worst, ...others] = this.diagnostics;
    const title = this.diagnostics.map(inWords).join('\n');
    const count = others.length > 0 && make('b', {}, String(this.diagnostics.length));
    return make(
      `span.pccx-diagnostic.pccx-${worst!.severity}`,
      {},
      make('span', { title }, count, worst!.message),
    );
  }
}

function underline(diagnostic: Diagnostic, line: Line): Range<Decoration> | undefined {
  const offset = Math.min(line.length, (diagnostic.column ?? 1) - 1);
  const [, space = '', word = ''] = /^(\s*)([\w$]+|\S)?/.exec(line.text.slice(offset)) ?? [];
  const start = line.from + offset + space.length;
  const attributes = { title: inWords(diagnostic) };
  const mark = Decoration.mark({ class: `pccx-flagged pccx-${diagnostic.severity}`, attributes });
  return word ? mark.range(start, start + word.length) : undefined;
}

function decorate(diagnostics: readonly Diagnostic[], text: Text): DecorationSet {
  const byLine = new Map<number, Diagnostic[]>();
  const rank = ({ severity }: Diagnostic): number => WORST_FIRST.indexOf(severity);
  for (const diagnostic of diagnostics.toSorted((left, right) => rank(left) - rank(right))) {
    const number = Math.min(text.lines, diagnostic.line ?? 1);
    byLine.set(number, [...(byLine.get(number) ?? []), diagnostic]);
  }
  const ranges = [...byLine].flatMap(([number, own]) => {
    const line = text.line(number);
    return [
      Decoration.line({ class: `pccx-flagged-line pccx-${own[0]!.severity}` }).range(line.from),
      ...own.flatMap((diagnostic) => underline(diagnostic, line) ?? []),
      Decoration.widget({ widget: new Message(own), side: 1, diagnostics: own }).range(line.to),
    ];
  });
  return Decoration.set(ranges, true);
}

/** Diagnostics move with the text until the next check replaces them. */
export const diagnosticsField: StateField<DecorationSet> = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(shown, { effects, changes, newDoc }) {
    const diagnostics = effects.find((effect) => effect.is(setDiagnostics))?.value as
      Diagnostic[] | undefined;
    return diagnostics ? decorate(diagnostics, newDoc) : shown.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export function showDiagnostics(view: EditorView, diagnostics: readonly Diagnostic[]): void {
  view.dispatch({ effects: setDiagnostics.of(diagnostics) });
}

/** Moves the cursor to the next line with diagnostics, round the end, and gives them in words. */
export function goToNextDiagnostic(view: EditorView): string[] {
  const { doc, selection } = view.state;
  const messages: { at: number; diagnostics: Diagnostic[] }[] = [];
  view.state.field(diagnosticsField).between(0, doc.length, (at, _to, { spec }) => {
    const { diagnostics } = spec as { diagnostics?: Diagnostic[] };
    if (diagnostics) messages.push({ at, diagnostics });
  });
  const next = messages.find(({ at }) => at > doc.lineAt(selection.main.head).to) ?? messages[0];
  if (!next) return [];
  const line = doc.lineAt(next.at);
  const anchor = Math.min(line.to, line.from + (next.diagnostics[0]?.column ?? 1) - 1);
  view.dispatch({ selection: { anchor }, scrollIntoView: true });
  view.focus();
  return next.diagnostics.map(inWords);
}

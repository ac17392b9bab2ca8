import { type Line, type Range, StateEffect, StateField, type Text } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, WidgetType } from '@codemirror/view';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import { make } from '../../../widgets/src/dom.js';

const setFindings = StateEffect.define<readonly Diagnostic[]>();

const WORST_FIRST = ['error', 'warning', 'info'];

function inWords({ severity, message, code }: Diagnostic): string {
  return `${severity}: ${message} [${code}]`;
}

/** A line's worst finding stands after it, so that it can be read without a pointer. */
class Message extends WidgetType {
  constructor(private readonly findings: readonly Diagnostic[]) {
    super();
  }

  toDOM(): HTMLElement {
    const [worst, ...others] = this.findings;
    const title = this.findings.map(inWords).join('\n');
    const count = others.length > 0 && make('b', {}, String(this.findings.length));
    return make(
      `span.pccx-finding.pccx-${worst!.severity}`,
      {},
      make('span', { title }, count, worst!.message),
    );
  }
}

function underline(finding: Diagnostic, line: Line): Range<Decoration> | undefined {
  const offset = Math.min(line.length, (finding.column ?? 1) - 1);
  const [, space = '', word = ''] = /^(\s*)([\w$]+|\S)?/.exec(line.text.slice(offset)) ?? [];
  const start = line.from + offset + space.length;
  const attributes = { title: inWords(finding) };
  const mark = Decoration.mark({ class: `pccx-flagged pccx-${finding.severity}`, attributes });
  return word ? mark.range(start, start + word.length) : undefined;
}

function decorate(findings: readonly Diagnostic[], text: Text): DecorationSet {
  const byLine = new Map<number, Diagnostic[]>();
  const rank = ({ severity }: Diagnostic): number => WORST_FIRST.indexOf(severity);
  for (const finding of findings.toSorted((left, right) => rank(left) - rank(right))) {
    const number = Math.min(text.lines, finding.line ?? 1);
    byLine.set(number, [...(byLine.get(number) ?? []), finding]);
  }
  const ranges = [...byLine].flatMap(([number, own]) => {
    const line = text.line(number);
    return [
      Decoration.line({ class: `pccx-flagged-line pccx-${own[0]!.severity}` }).range(line.from),
      ...own.flatMap((finding) => underline(finding, line) ?? []),
      Decoration.widget({ widget: new Message(own), side: 1, findings: own }).range(line.to),
    ];
  });
  return Decoration.set(ranges, true);
}

/** Findings move with the text until the next check replaces them. */
export const findingsField: StateField<DecorationSet> = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(shown, { effects, changes, newDoc }) {
    const findings = effects.find((effect) => effect.is(setFindings))?.value as
      Diagnostic[] | undefined;
    return findings ? decorate(findings, newDoc) : shown.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export function showFindings(view: EditorView, findings: readonly Diagnostic[]): void {
  view.dispatch({ effects: setFindings.of(findings) });
}

/** Moves the cursor to the next line with findings, round the end, and gives them in words. */
export function goToNextFinding(view: EditorView): string[] {
  const { doc, selection } = view.state;
  const messages: { at: number; findings: Diagnostic[] }[] = [];
  view.state.field(findingsField).between(0, doc.length, (at, _to, { spec }) => {
    const { findings } = spec as { findings?: Diagnostic[] };
    if (findings) messages.push({ at, findings });
  });
  const next = messages.find(({ at }) => at > doc.lineAt(selection.main.head).to) ?? messages[0];
  if (!next) return [];
  const line = doc.lineAt(next.at);
  const anchor = Math.min(line.to, line.from + (next.findings[0]?.column ?? 1) - 1);
  view.dispatch({ selection: { anchor }, scrollIntoView: true });
  view.focus();
  return next.findings.map(inWords);
}

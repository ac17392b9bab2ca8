import { type Extension, type Range, StateEffect, StateField, type Text } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, WidgetType } from '@codemirror/view';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import { make } from '../../../widgets/src/dom.js';

const setFindings = StateEffect.define<readonly Diagnostic[]>();

/** Stands after its line, so that a finding can be read without a pointer. */
class Message extends WidgetType {
  constructor(private readonly finding: Diagnostic) {
    super();
  }

  toDOM(): HTMLElement {
    const { severity, message, code } = this.finding;
    return make(
      `span.pccx-finding.pccx-${severity}`,
      { title: `${severity}: ${message} [${code}]` },
      message,
    );
  }
}

function decorate(finding: Diagnostic, text: Text): Range<Decoration>[] {
  const line = text.line(Math.min(text.lines, finding.line ?? 1));
  const offset = Math.min(line.length, (finding.column ?? 1) - 1);
  const [, space = '', word = ''] = /^(\s*)([\w$]+|\S)?/.exec(line.text.slice(offset)) ?? [];
  const start = line.from + offset + space.length;
  const underline = Decoration.mark({ class: `pccx-flagged pccx-${finding.severity}` });
  return [
    ...(word ? [underline.range(start, start + word.length)] : []),
    Decoration.widget({ widget: new Message(finding), side: 1 }).range(line.to),
  ];
}

/** Findings move with the text until the next check replaces them. */
export const findingsExtension: Extension = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(shown, { effects, changes, newDoc }) {
    const findings = effects.find((effect) => effect.is(setFindings))?.value as
      Diagnostic[] | undefined;
    return findings
      ? Decoration.set(
          findings.flatMap((each) => decorate(each, newDoc)),
          true,
        )
      : shown.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export function showFindings(view: EditorView, findings: readonly Diagnostic[]): void {
  view.dispatch({ effects: setFindings.of(findings) });
}

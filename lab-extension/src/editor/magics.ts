import { Compartment, type Extension, Prec, type Range, type Text } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, ViewPlugin } from '@codemirror/view';
import type { IEditorLanguageRegistry } from '@jupyterlab/codemirror';
import { commands } from '../build.js';

/** The language of each cell magic's body, by its name in JupyterLab. */
const BODIES = new Map([
  ['sql', 'SQL'],
  ['sv', 'SystemVerilog'],
  ['vegalite', 'JSON'],
]);
const NAMES = commands.map(({ name }) => name).sort((left, right) => right.length - left.length);
const MAGIC = new RegExp(
  String.raw`^(\s*(?:[\w\s{}[\],:$.]+=\s*)?)(%pccx(?: (?:${NAMES.join('|')}))?|%services|%stop|%%(?:${[...BODIES.keys()].join('|')}))(?=\s|$)`,
);
const ARGUMENT = /(?<text>'[^']*'|"[^"]*")|(?<=\s)(?<flag>--?[a-zA-Z][\w-]*)/g;
const MAX_LINES = 2000;

/** Marks lie inside the cell's own highlighting, which reads a magic as TypeScript, and so win. */
function markMagics(text: Text): DecorationSet {
  const marks: Range<Decoration>[] = [];
  for (let number = 1; number <= Math.min(text.lines, MAX_LINES); number++) {
    const line = text.line(number);
    const [whole, before = ''] = (line.text.includes('%') && MAGIC.exec(line.text)) || [];
    if (whole === undefined) continue;
    const mark = (kind: string, from: number, to: number): void => {
      if (to > from)
        marks.push(
          Decoration.mark({ class: `pccx-magic-${kind}` }).range(line.from + from, line.from + to),
        );
    };
    mark('name', before.length, whole.length);
    let done = whole.length;
    for (const { 0: word, index, groups } of line.text.matchAll(ARGUMENT)) {
      if (index < done) continue;
      mark('word', done, index);
      done = index + word.length;
      mark(groups?.flag ? 'flag' : 'text', index, done);
    }
    mark('word', done, line.length);
  }
  return Decoration.set(marks, true);
}

/** Highlights magic lines, and a cell magic's body in its own language. */
export function magicHighlighting(languages: IEditorLanguageRegistry): Extension {
  const body = new Compartment();
  const follower = ViewPlugin.define((view) => {
    let wanted: string | undefined;
    const follow = async (): Promise<void> => {
      const name = BODIES.get(/^\s*%%(\w+)/.exec(view.state.sliceDoc(0, 100))?.[1] ?? '');
      if (name === wanted) return;
      wanted = name;
      // The wait also takes the change out of the update that called for it.
      const language = await (name === undefined
        ? undefined
        : languages.getLanguage(languages.findByName(name) ?? name));
      if (name === wanted) view.dispatch({ effects: body.reconfigure(language?.support ?? []) });
    };
    void follow();
    return { update: ({ docChanged }) => void (docChanged && follow()) };
  });
  const marks = EditorView.decorations.compute(['doc'], ({ doc }) => markMagics(doc));
  return [Prec.highest([body.of([]), marks]), follower];
}

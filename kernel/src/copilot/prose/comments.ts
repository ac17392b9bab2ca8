/** Puts prose into a module's source, as comments. */
import type { Base, ProseItem } from '../../../../schemas/copilot.js';
import { isPragma } from './code.js';

const COLUMNS = 100;
const TAGS = { module: 'module', parameter: 'param', port: 'port', fsm: 'fsm' } as const;

/** Breaks between words, but never before one that means something at the start of a line. */
function wrap(text: string, firstColumn: number, prefix: string, newline: string): string {
  const [first = '', ...words] = text.split(' ');
  let result = first;
  let column = firstColumn + first.length;
  for (const word of words) {
    const mayLead = /^[\p{L}`(]/u.test(word) && !word.endsWith(':') && !isPragma(word);
    const breaks = mayLead && column + 1 + word.length > COLUMNS;
    result += `${breaks ? newline + prefix : ' '}${word}`;
    column = (breaks ? prefix.length : column + 1) + word.length;
  }
  return result;
}

/** Tags above the module describe any declaration, however the ports are laid out. */
function newComment(items: readonly ProseItem[], indent: string, newline: string): string {
  const marker = `${indent}/// `;
  return items
    .map(({ kind, name, text }) => {
      const line = wrap(`\\${TAGS[kind]} ${name} ${text}`, marker.length, `${marker}  `, newline);
      return `${marker}${line}${newline}`;
    })
    .join('');
}

function replacement(text: string, source: string, start: number, newline: string): string {
  const lineEnd = Math.max(source.lastIndexOf('\n', start), source.lastIndexOf('\r', start));
  const lead = source.slice(lineEnd + 1, start);
  const marker = /^\s*(?:\/\/[/!]?|\*)[ \t]*/.exec(lead)?.[0];
  // After code, a second line could be taken for the next declaration's comment.
  return marker === undefined ? text : wrap(text, lead.length, marker, newline);
}

/** The text of `base` with the items' prose in it. */
export function withComments({ text, header }: Base, items: readonly ProseItem[]): string {
  const newline = /\r\n?|\n/.exec(text.slice(header))?.[0] ?? /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const indent = /^[ \t]*/.exec(text.slice(header))?.[0] ?? '';
  const written = items.filter((item) => item.text !== '');
  const added = newComment(
    written.filter(({ span }) => !span),
    indent,
    newline,
  );
  const edits = written.flatMap(({ span, text: prose }) =>
    span ? [{ ...span, prose: replacement(prose, text, span.start, newline) }] : [],
  );
  return [...edits, { start: header, end: header, prose: added }]
    .sort((left, right) => right.start - left.start)
    .reduce(
      (result, { start, end, prose }) => result.slice(0, start) + prose + result.slice(end),
      text,
    );
}

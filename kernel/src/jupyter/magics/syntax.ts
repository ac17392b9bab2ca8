import { findCommand } from '../../commands/command-line.js';
import { commands } from '../../commands/table.js';
import { nearest } from '../../io/nearest.js';
import { expressionsIn, literalText, splitLine } from './words.js';

export const LINE_MAGICS = ['pccx', 'services', 'stop'] as const;
export const CELL_MAGICS = ['sql', 'vegalite', 'sv'] as const;

export interface LineMagic {
  name: string;
  /** What follows the name, with any continuation lines. */
  line: string;
  /** Where the `%` stands in the cell, and where the magic ends. */
  start: number;
  end: number;
  /** It stands after `const name =`, so it gives a value and shows nothing. */
  isAssigned: boolean;
}

export interface CellMagic {
  name: string;
  line: string;
  body: string;
}

const ASSIGNMENT = String.raw`(?:(?:const|let|var)[ \t]+[^=\n'"\x60]+|[\w$.]+[ \t]*)=[ \t]*`;
const MAGIC = String.raw`^(?<before>[ \t]*(?<assignment>${ASSIGNMENT})?)%(?<name>%?[a-zA-Z]\w*)(?<line>(?:[ \t](?:\\\n|.)*)?)$`;
/** Comments and strings are matched only so that a magic inside one is passed over. */
const SKIPPED = String.raw`//.*|/\*[^]*?\*/|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|\x60(?:\\[^]|[^\x60\\])*\x60`;
const TOKEN = new RegExp(`${MAGIC}|${SKIPPED}`, 'gm');

/** Whether there is nothing but space and line comments. */
export function isBlank(code: string): boolean {
  return code.split('\n').every((line) => /^\s*(\/\/|$)/.test(line));
}

export function findCellMagic(code: string): CellMagic | undefined {
  const match = /^\s*%%(\w*)(.*)\n?/.exec(code);
  if (!match) return undefined;
  return { name: match[1] ?? '', line: match[2] ?? '', body: code.slice(match[0].length) };
}

export function findLineMagics(code: string): LineMagic[] {
  const magics: LineMagic[] = [];
  for (const match of code.matchAll(TOKEN)) {
    const { before = '', assignment, name, line = '' } = match.groups ?? {};
    if (name === undefined) continue;
    const isAssigned = assignment !== undefined;
    const followsCode = !isAssigned && !isBlank(code.slice(magics.at(-1)?.end, match.index));
    // After code, `%count` may be the rest of a remainder.
    if (followsCode && !name.startsWith('%') && !nearest(name, [...LINE_MAGICS, ...CELL_MAGICS]))
      continue;
    const start = match.index + before.length;
    const end = match.index + match[0].length;
    magics.push({ name, line: line.replace(/(?<!\\);\s*$/, ''), start, end, isAssigned });
  }
  return magics;
}

/** The cell with each magic replaced, and every other line where it was. */
export function replaceMagics(
  code: string,
  magics: readonly LineMagic[],
  replacement: (magic: LineMagic) => string,
): string {
  return magics.reduceRight((text, magic) => {
    const newlines = text.slice(magic.start, magic.end).replace(/[^\n]/g, '');
    return text.slice(0, magic.start) + replacement(magic) + newlines + text.slice(magic.end);
  }, code);
}

/** Whether a cell is only magics that use no variables, and so need not wait for the compiler. */
export function needsNoCompiler(code: string, magics: readonly LineMagic[]): boolean {
  const usesCode = magics.some(({ line }) => expressionsIn(splitLine(line).words).length > 0);
  return !usesCode && isBlank(replaceMagics(code, magics, () => ''));
}

/** A magic as a call of the functions in `CellRuntime`. */
export function magicToTypeScript({ name, line, isAssigned }: LineMagic): string {
  const { words } = splitLine(line);
  const values = expressionsIn(words).map((expression) => `(${expression.replace(/\\?\n/g, ' ')})`);
  const args = `${JSON.stringify(name)}, ${JSON.stringify(line)}, [${values.join(', ')}]`;
  if (!isAssigned) return `await __pccx.showMagic(${args});`;
  const command = name === 'pccx' ? findCommand(commands, words.map(literalText)) : undefined;
  return `await __pccx.magicValue<${command ? JSON.stringify(command.name) : 'any'}>(${args});`;
}

import { UsageError } from '../../io/errors.js';
import { matchAt } from '../../io/words.js';

export type Part = { text: string; quoted: boolean } | { expression: string };

/** One argument of a magic, with its place in the line. */
export interface Word {
  parts: Part[];
  start: number;
  end: number;
}

export interface SplitLine {
  words: Word[];
  /** A quote or `${` that is still open at the end. */
  unclosed?: string;
}

const VARIABLE = /\$([\p{ID_Start}_][\p{ID_Continue}]*)/uy;
const EXPRESSION_TOKEN = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`(?:\\.|[^`\\])*`|[{}]/gs;
const COMMENT = /#|\/\/(\s|$)/y;

/** The index after the brace that closes the one at `open`, or undefined. */
function afterClosingBrace(line: string, open: number): number | undefined {
  let depth = 0;
  for (const token of line.slice(open).matchAll(EXPRESSION_TOKEN)) {
    depth += Number(token[0] === '{') - Number(token[0] === '}');
    if (depth === 0) return open + token.index + 1;
  }
  return undefined;
}

function readWord(line: string, start: number): Word & Pick<SplitLine, 'unclosed'> {
  const parts: Part[] = [];
  const addText = (text: string, quoted: boolean): void => {
    const last = parts.at(-1);
    if (last && 'text' in last && last.quoted === quoted) last.text += text;
    else parts.push({ text, quoted });
  };
  let quote: string | undefined;
  let index = start;
  while (index < line.length) {
    const character = line.charAt(index);
    const next = line.charAt(index + 1);
    const variable = character === '$' && quote !== "'" ? matchAt(VARIABLE, line, index) : null;
    if (!quote && /\s/.test(character)) break;
    if (character === quote || (!quote && `'"`.includes(character))) {
      quote = quote ? undefined : character;
      addText('', true);
      index++;
    } else if (character === '\\' && (!quote || (quote === '"' && '$"\\\n'.includes(next)))) {
      if (next !== '\n') addText(next, true);
      index += 2;
    } else if (character === '$' && next === '{' && quote !== "'") {
      const end = afterClosingBrace(line, index + 1);
      if (end === undefined) return { parts, start, end: line.length, unclosed: '${' };
      parts.push({ expression: line.slice(index + 2, end - 1) });
      index = end;
    } else if (variable) {
      parts.push({ expression: variable[1] ?? '' });
      index += variable[0].length;
    } else {
      addText(character, quote !== undefined);
      index++;
    }
  }
  return { parts, start, end: Math.min(index, line.length), unclosed: quote };
}

/** Splits as a POSIX shell does, except that `$name` and `${expression}` are TypeScript. */
export function splitLine(line: string): SplitLine {
  const words: Word[] = [];
  for (let index = 0; index < line.length;) {
    if (/\s/.test(line.charAt(index)) || line.startsWith('\\\n', index)) index++;
    else if (matchAt(COMMENT, line, index)) break;
    else {
      const { unclosed, ...word } = readWord(line, index);
      words.push(word);
      if (unclosed) return { words, unclosed };
      index = word.end;
    }
  }
  return { words };
}

export function splitWords(line: string): Word[] {
  const { words, unclosed } = splitLine(line);
  if (unclosed) throw new UsageError(`${unclosed} is never closed in: ${line.trim()}`);
  return words;
}

export function expressionsIn(words: readonly Word[]): string[] {
  return words.flatMap(({ parts }) =>
    parts.flatMap((part) => ('expression' in part ? [part.expression] : [])),
  );
}

/** A word without its quotes, and with nothing for its expressions. */
export function literalText({ parts }: Word): string {
  return parts.map((part) => ('text' in part ? part.text : '')).join('');
}

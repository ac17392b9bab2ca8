import { UsageError } from '../../io/errors.js';
import { matchPaths } from '../../io/glob.js';
import { withHome } from '../../io/listing.js';
import { expressionsIn, type Word } from './words.js';

function argumentText(value: unknown, expression: string): string {
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
  const found = value === undefined || value === null ? String(value) : 'not text or a number';
  throw new UsageError(`\${${expression}} is ${found}, so it cannot be an argument.`);
}

function expandWord(word: Word, values: unknown[], cwd: string): string[] {
  const [first] = word.parts;
  if (word.parts.length === 1 && first && 'expression' in first) {
    return [values[0]].flat().map((value) => argumentText(value, first.expression));
  }
  const bare = word.parts.map((part) => ('text' in part && !part.quoted ? part.text : undefined));
  const remaining = [...values];
  const pieces = word.parts.map((part) =>
    'text' in part ? part.text : argumentText(remaining.shift(), part.expression),
  );
  const joined = pieces.join('');
  const text = bare[0]?.startsWith('~') ? withHome(joined) : joined;
  const isPattern = bare.some((piece) => /[*?]/.test(piece ?? ''));
  const matches = isPattern ? matchPaths(text, cwd) : [];
  return matches.length > 0 ? matches : [text];
}

/**
 * The arguments that words stand for, given the value of each expression in order. A value is never
 * split at spaces; an array that is a word by itself gives one argument for each item.
 */
export function expandWords(
  words: readonly Word[],
  values: readonly unknown[],
  cwd: string,
): string[] {
  const remaining = [...values];
  return words.flatMap((word) =>
    expandWord(word, remaining.splice(0, expressionsIn([word]).length), cwd),
  );
}

export { count, formatCount } from '../../../schemas/display/counts.js';

/** `loadInstr` gives `load_Instr`, so that its words can be told by underscores alone. */
export function splitCamelCase(name: string): string {
  return name.replace(/([a-z])([A-Z])/g, '$1_$2');
}

/** Quotes one argument for a POSIX shell, leaving plain words as they are. */
export function shellQuote(word: string): string {
  return /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Orders by code unit, so that output is the same in every locale. */
export function compareText(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}

/** At most `length` characters, the last of them an ellipsis where text is left out. */
export function ellipsize(text: string, length: number): string {
  if (text.length <= length) return text;
  const kept = text.slice(0, length - 1);
  // The cut may fall inside a surrogate pair.
  return `${kept.replace(/\p{Surrogate}$/u, '').trimEnd()}…`;
}

/** Runs a sticky or global pattern from an offset. */
export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

export function withoutFrontMatter(markdown: string): string {
  return markdown.replace(/^---\r?\n[^]*?\r?\n---(\r?\n|$)/, '');
}

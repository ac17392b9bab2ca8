import { setFlagsFromString } from 'node:v8';
import { readStructure } from './structure.js';
import { TokenStream } from './tokens.js';
import type { Item, SyntaxFile } from './tree.js';

function setWasmOptimising(isOn: boolean): void {
  for (const flag of ['wasm-dynamic-tiering', 'wasm-tier-up'])
    setFlagsFromString(`--${isOn ? '' : 'no-'}${flag}`);
}

/** V8 would take half a second to optimise the grammar, which the few files that need it do not repay. */
async function askGrammar(stream: TokenStream, signal: AbortSignal): Promise<Item[] | null> {
  const { parseWithGrammar } = await import('./grammar.js');
  setWasmOptimising(false);
  try {
    return await parseWithGrammar(stream, signal);
  } finally {
    setWasmOptimising(true);
  }
}

/**
 * Parses preprocessed text. `readStructure` is several times faster than the grammar and places
 * errors better, but knows less of the language, so an error stands only if the grammar agrees.
 */
export async function parseSource(text: string, signal: AbortSignal): Promise<SyntaxFile> {
  const stream = new TokenStream(text);
  const syntax = readStructure(stream);
  if (syntax.problems.length === 0) return syntax;
  const items = await askGrammar(stream, signal);
  return items ? { items, problems: [] } : syntax;
}

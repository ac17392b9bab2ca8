import { setFlagsFromString } from 'node:v8';
import { readStructure } from './structure.js';
import { TokenStream } from './tokens.js';
import type { Item, SyntaxFile } from './tree.js';

const TOO_DEEP = 'The file nests too deeply to be read. Exclude it in pccx.toml.';

function unlessTooDeep<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function setWasmOptimising(isOn: boolean): void {
  for (const flag of ['wasm-dynamic-tiering', 'wasm-tier-up'])
    setFlagsFromString(`--${isOn ? '' : 'no-'}${flag}`);
}

/** V8 would take half a second to optimise the grammar, which the few files that need it do not repay. */
async function askGrammar(stream: TokenStream): Promise<Item[] | null | undefined> {
  const { loadParser, parseWithGrammar } = await import('./grammar.js');
  setWasmOptimising(false);
  try {
    const parser = await loadParser();
    return unlessTooDeep(() => parseWithGrammar(parser, stream));
  } finally {
    setWasmOptimising(true);
  }
}

/**
 * Parses preprocessed text. `readStructure` is several times faster than the grammar and places
 * errors better, but knows less of the language, so an error stands only if the grammar agrees.
 */
export async function parseSource(text: string): Promise<SyntaxFile> {
  const stream = new TokenStream(text);
  const syntax = unlessTooDeep(() => readStructure(stream));
  if (syntax?.problems.length === 0) return syntax;
  const items = await askGrammar(stream);
  if (items) return { items, problems: [] };
  return syntax ?? { items: [], problems: [{ at: 0, message: TOO_DEEP }] };
}

import { readStructure } from './structure.js';
import { TokenStream } from './tokens.js';
import type { SyntaxFile } from './tree.js';

const TOO_DEEP = 'The file nests too deeply to be read. Exclude it in pccx.toml.';

function unlessTooDeep<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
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
  const { loadParser, parseWithGrammar } = await import('./grammar.js');
  const parser = await loadParser();
  const items = unlessTooDeep(() => parseWithGrammar(parser, stream));
  if (items) return { items, problems: [] };
  return syntax ?? { items: [], problems: [{ at: 0, message: TOO_DEEP }] };
}

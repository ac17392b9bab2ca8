import path from 'node:path';
import { Language, Parser } from 'web-tree-sitter';
import { packageRoot } from '../../io/paths.js';
import { skipMacro } from './headers.js';
import { lowerTree } from './lower.js';
import { parseWithRecovery } from './recovery.js';
import { ParseFailure, TokenStream } from './tokens.js';
import type { Item, SyntaxFile } from './tree.js';

export const GRAMMAR_FILE = path.join(packageRoot, 'dist/grammar/tree-sitter-systemverilog.wasm');

let loading: Promise<Parser> | undefined;

export function loadParser(): Promise<Parser> {
  loading ??= Parser.init().then(async () =>
    new Parser().setLanguage(await Language.load(GRAMMAR_FILE)),
  );
  return loading;
}

/** The arguments of an undefined macro can be anything, so the grammar does not see them. */
function withoutMacroArguments(stream: TokenStream): string {
  let [masked, copied] = ['', 0];
  for (stream.seek(0); !stream.atEnd;) {
    const { text, end } = stream.peek();
    if (!text.startsWith('`')) stream.next();
    else {
      skipMacro(stream);
      if (stream.previousEnd === end) continue;
      masked += `${stream.source.slice(copied, end)}(${')'.padStart(stream.previousEnd - end - 1)}`;
      copied = stream.previousEnd;
    }
  }
  return masked + stream.source.slice(copied);
}

/** Null when the grammar rejects the text. */
export function parseWithGrammar(parser: Parser, stream: TokenStream): Item[] | null {
  parser.reset();
  const tree = parser.parse(withoutMacroArguments(stream), null, {
    progressCallback: ({ hasError }) => hasError,
  });
  try {
    return tree && !tree.rootNode.hasError ? lowerTree(tree.rootNode, stream) : null;
  } catch (error) {
    if (error instanceof ParseFailure) return null;
    throw error;
  } finally {
    tree?.delete();
  }
}

/** Parses preprocessed text. */
export async function parseSource(text: string): Promise<SyntaxFile> {
  const stream = new TokenStream(text);
  if (stream.atEnd) return { items: [], problems: [] };
  const items = parseWithGrammar(await loadParser(), stream);
  return items ? { items, problems: [] } : parseWithRecovery(stream);
}

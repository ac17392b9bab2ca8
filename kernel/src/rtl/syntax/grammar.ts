/** Parses with tree-sitter's grammar, which knows the whole language. */
import path from 'node:path';
import { Language, Parser } from 'web-tree-sitter';
import { packageRoot } from '../../io/paths.js';
import { lowerTree } from './lower.js';
import { ParseFailure, type TokenStream } from './tokens.js';
import type { Item } from './tree.js';

const GRAMMAR_FILE = path.join(packageRoot, 'dist/grammar/tree-sitter-systemverilog.wasm');

let loading: Promise<Parser> | undefined;

export function loadParser(): Promise<Parser> {
  loading ??= Parser.init().then(async () =>
    new Parser().setLanguage(await Language.load(GRAMMAR_FILE)),
  );
  return loading;
}

/**
 * What the grammar is shown in place of the bracket that opens here; undefined to show it as it is.
 * The arguments of an undefined macro can be anything, and properties are of no use. Named
 * connections and patterns are read and checked from their tokens, and take the grammar longest.
 */
function standIn(stream: TokenStream): string | undefined {
  const before = stream.peek(-1);
  const { text, start } = stream.peek();
  if (text === "'{") return '0';
  if (text !== '(') return undefined;
  if (before.text === 'property') return '1';
  const isMacroCall =
    before.text.startsWith('`') && !stream.source.slice(before.end, start).includes('\n');
  return isMacroCall || (stream.peek(1).text === '.' && before.text !== ',') ? '' : undefined;
}

/** The text for the grammar. Every offset stays as it is. */
function outlineText(stream: TokenStream): string {
  const pieces: string[] = [];
  let copied = 0;
  for (stream.seek(0); !stream.atEnd; stream.next()) {
    const filler = standIn(stream);
    if (filler === undefined) continue;
    const last = stream.pastBrackets(0) - 1;
    const start = stream.peek().end;
    const end = stream.peek(last).start;
    // A bracket that is never closed would hide what follows it.
    const runsOn =
      !stream.peek(-1).text.startsWith('`') && stream.source.slice(start, end).includes(';');
    if (runsOn || end - start < filler.length) continue;
    pieces.push(stream.source.slice(copied, start), filler.padEnd(end - start));
    copied = end;
    stream.index += last;
  }
  return pieces.join('') + stream.source.slice(copied);
}

/** Null when the grammar rejects the text. */
export function parseWithGrammar(parser: Parser, stream: TokenStream): Item[] | null {
  parser.reset();
  const tree = parser.parse(outlineText(stream), null, {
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

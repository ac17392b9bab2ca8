/** Parses with tree-sitter's grammar, which knows the whole language. */
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Language, Parser, type Tree } from 'web-tree-sitter';
import { packageRoot } from '../../io/paths.js';
import { lowerTree } from './lower.js';
import { ParseFailure, type TokenStream } from './tokens.js';
import type { Item } from './tree.js';

const GRAMMAR_FILE = path.join(packageRoot, 'dist/grammar/tree-sitter-systemverilog.wasm');
const SLICE_MS = 20;

let loading: Promise<Language> | undefined;

/** A parser of the caller's own, since one that has paused holds its place. Delete it afterwards. */
export async function createParser(): Promise<Parser> {
  const language = await (loading ??= Parser.init().then(() => Language.load(GRAMMAR_FILE)));
  return new Parser().setLanguage(language);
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

/** Gives up at the first error. A large file takes seconds, so it pauses to notice a stop. */
async function parseInSlices(text: string, signal: AbortSignal): Promise<Tree | null> {
  const parser = await createParser();
  try {
    for (;;) {
      const pauseAt = performance.now() + SLICE_MS;
      let isRejected = false;
      const tree = parser.parse(text, null, {
        progressCallback: ({ hasError }) => {
          isRejected = hasError;
          return isRejected || performance.now() > pauseAt;
        },
      });
      if (tree || isRejected) return tree;
      await setImmediate();
      signal.throwIfAborted();
    }
  } finally {
    parser.delete();
  }
}

/** Null when the grammar rejects the text, or its tree is too deep to walk. */
export async function parseWithGrammar(
  stream: TokenStream,
  signal: AbortSignal,
): Promise<Item[] | null> {
  const tree = await parseInSlices(outlineText(stream), signal);
  try {
    return tree && !tree.rootNode.hasError ? lowerTree(tree.rootNode, stream) : null;
  } catch (error) {
    if (error instanceof ParseFailure || error instanceof RangeError) return null;
    throw error;
  } finally {
    tree?.delete();
  }
}

import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import MarkdownIt from 'markdown-it';
import { analyzeWords } from '../../src/cli/analyze-words.js';
import { packageRoot } from '../../src/io/paths.js';
import { literalText, splitWords } from '../../src/jupyter/magics/words.js';

/** A pccx command that a page shows. */
export interface ShownCommand {
  page: string;
  /** The whole line, or the whole span of code. */
  text: string;
  /** What follows `pccx`, up to a comment, a pipe or a redirection. */
  words: string[];
  isInline: boolean;
  /** The `cd`, `mkdir`, `cp` and `perl` lines that stand above it in its block. */
  preparation: string[];
}

const COMMAND = /(?:^|= |--wrap ')%?(pccx|pccx-raw-reader|pccx_analyze) (.*)/;
const PREPARATION = /^(cd|mkdir|cp|perl) /;
const SHELL_OPERATOR = /^(\||>>?|&&|;|2>.*)$/;

/** The reference is left out: it is written from the command table. */
export const manualPages = [
  'README.md',
  'examples/npu/README.md',
  ...readdirSync(path.join(packageRoot, 'docs'))
    .filter((name) => name.endsWith('.md') && name !== 'commands.md')
    .map((name) => `docs/${name}`),
];

export function tokensOf(page: string) {
  return new MarkdownIt().parse(readFileSync(path.join(packageRoot, page), 'utf8'), {});
}

function wordsOf(text: string) {
  const [, program, rest = ''] = COMMAND.exec(text) ?? [];
  if (!program) return undefined;
  const line = text.includes("--wrap '") ? rest.replace(/'$/, '') : rest;
  const words = splitWords(line);
  const end = words.findIndex((word) => SHELL_OPERATOR.test(line.slice(word.start, word.end)));
  // A variable's value is unknown, so 0 stands for it: that is a name, a path and a number.
  const literal = words
    .slice(0, end < 0 ? undefined : end)
    .map((word) => (word.parts.some((part) => 'expression' in part) ? '0' : literalText(word)));
  if (program === 'pccx_analyze') return analyzeWords(literal);
  return program === 'pccx-raw-reader' ? ['trace', 'read', ...literal] : literal;
}

function commandsInBlock(page: string, block: string) {
  const preparation: string[] = [];
  const lines = block.replaceAll('\\\n', '').split('\n');
  // In a transcript, only the lines after a prompt were typed.
  const typed = /^\$ /m.test(block) ? lines.filter((line) => line.startsWith('$ ')) : lines;
  return typed.flatMap((line): ShownCommand[] => {
    const text = line.replace(/^\$ /, '').trim();
    if (PREPARATION.test(text)) preparation.push(text);
    const words = wordsOf(text);
    return words ? [{ page, text, words, isInline: false, preparation: [...preparation] }] : [];
  });
}

export function shownCommands(page: string) {
  return tokensOf(page).flatMap((token): ShownCommand[] => {
    if (token.type === 'fence') return commandsInBlock(page, token.content);
    const spans = (token.children ?? []).filter(({ type }) => type === 'code_inline');
    return spans.flatMap(({ content: text }) => {
      const words = wordsOf(text);
      return words ? [{ page, text, words, isInline: true, preparation: [] }] : [];
    });
  });
}

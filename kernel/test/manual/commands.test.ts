// Every pccx command that the manual shows is parsed, and run unless not-run.ts says why not.
import { type ChildProcess, execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, jest, test } from '@jest/globals';
import { findCommand, parseCommandLine } from '../../src/commands/command-line.js';
import { resolveOptions } from '../../src/commands/resolve-options.js';
import { commands } from '../../src/commands/table.js';
import { testWithTool } from '../support/index.js';
import { NOT_RUN } from './not-run.js';
import { manualPages, type ShownCommand, shownCommands, tokensOf } from './shown-commands.js';
import { addWaveforms, makeWorkspace, NPU_TRACES, WAVEFORMS } from './workspace.js';

// Compiling the simulator takes minutes on a busy machine.
jest.setTimeout(400_000);

/** `[...]`, `...`, or a word in capitals for which the workspace has no file. */
const SYNOPSIS = /^\[|\.\.\.$|^(ARGS|COMMAND|DIR|FILE|N|NAME|NOTEBOOK|PATH|STORE)$/;
/** The exit status is 1 because of what these find in the workspace, such as the failed job. */
const FINDS_FAULTS = /^pccx (analyze|report) (outputs\/4711|JOBDIR)/;

/** extending.test.ts runs its commands, with the code that the page adds. */
const EXTENDING = 'docs/extending.md';
const SHORT_TRACE = ['trace', 'generate', '--tiles', '2', '--cores', '5', '--format', 'pccx'];

let workspace: string;
let currentPage: string | undefined;
let runner: ChildProcess;
const preparedFolders = new Map<string, string>();

beforeAll(async () => {
  workspace = makeWorkspace();
  runner = fork(fileURLToPath(new URL('runner.js', import.meta.url)), { execArgv: [] });
  await once(runner, 'message');
});
afterAll(() => void runner.kill());

async function send(words: string[], cwd: string): Promise<unknown> {
  runner.send({ words, cwd });
  return (await once(runner, 'message'))[0];
}

/** Runs each line once, and gives the folder that they end in. */
function prepare(lines: string[]): string {
  const [key, last] = [lines.join('\n'), lines.at(-1)];
  if (last === undefined) return workspace;
  if (!preparedFolders.has(key)) {
    const options = { cwd: prepare(lines.slice(0, -1)), encoding: 'utf8' } as const;
    preparedFolders.set(key, execFileSync('sh', ['-ec', `${last}\npwd`], options).trim());
  }
  return preparedFolders.get(key)!;
}

async function run({ page, text, words, preparation }: ShownCommand) {
  // The page before may have written a long trace over one of these.
  if (page !== currentPage)
    for (const name of NPU_TRACES) await send([...SHORT_TRACE, '-o', name], workspace);
  currentPage = page;
  expect(await send(words, prepare(preparation))).toEqual({
    failed: FINDS_FAULTS.test(text),
    output: expect.stringMatching(/\S/),
  });
}

/** The command and its flags exist, whatever the values. */
function parseSynopsis({ words }: ShownCommand) {
  const bare = words.map((word) => word.replace(/^\[|\]$/g, '')).filter((word) => word !== '...');
  if (!SYNOPSIS.test(words[0] ?? '')) parseCommandLine(commands, bare);
}

function parse({ words }: ShownCommand) {
  const request = parseCommandLine(commands, words);
  if (request.kind === 'run') resolveOptions(request.command, request.options);
}

/** Prose that names a command, perhaps with flags, but gives it nothing to work on. */
function isMention({ isInline, words }: ShownCommand) {
  const nameLength = findCommand(commands, words)?.name.split(' ').length ?? 1;
  return isInline && (words[nameLength] ?? '-').startsWith('-');
}

const seen = new Set<string>();
for (const page of manualPages) {
  describe(page, () => {
    for (const shown of shownCommands(page)) {
      const { text, words, preparation } = shown;
      const key = JSON.stringify([preparation, words, isMention(shown)]);
      if (seen.has(key)) continue;
      seen.add(key);
      const reason = NOT_RUN.find(([pattern]) => pattern.test(text))?.[1];
      if (page === EXTENDING && !shown.isInline) continue;
      if (words.some((word) => SYNOPSIS.test(word)) || isMention(shown)) {
        test(`names a command: ${text}`, () => parseSynopsis(shown));
      } else if (reason) {
        test(`parses: ${text} (not run: ${reason})`, () => parse(shown));
      } else if (words.some((word) => WAVEFORMS.includes(word))) {
        testWithTool('verilator')(`runs: ${text}`, async () => {
          await addWaveforms(workspace);
          await run(shown);
        });
      } else {
        test(`runs: ${text}`, () => run(shown));
      }
    }
  });
}

test('every line of a code block that starts with pccx is found', () => {
  const found = manualPages.flatMap(shownCommands).filter(({ isInline }) => !isInline);
  const lines = manualPages
    .flatMap(tokensOf)
    .flatMap(({ type, content }) => (type === 'fence' ? content.split('\n') : []))
    .filter((line) => /^\s*(\$ )?%?pccx /.test(line));
  expect(lines.length).toBeGreaterThan(0);
  expect(found.length).toBeGreaterThanOrEqual(lines.length);
});

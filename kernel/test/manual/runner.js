// Runs the command lines that its parent sends, one after another, with the built pccx.
// One process saves a start-up for each command, and is several times faster than Jest's sandbox.
import { importBuilt } from '../../../scripts/setup/index.js';

/** @type {typeof import('../../src/commands/command-line.js')} */
const { parseCommandLine } = await importBuilt('kernel/src/commands/command-line.js');
/** @type {typeof import('../../src/commands/invoke.js')} */
const { invoke } = await importBuilt('kernel/src/commands/invoke.js');
/** @type {typeof import('../../src/commands/table.js')} */
const { commands } = await importBuilt('kernel/src/commands/table.js');
/** @type {typeof import('../../src/io/context.js')} */
const { createContext } = await importBuilt('kernel/src/io/context.js');
/** @type {typeof import('../../src/render/view/text.js')} */
const { blocksToText } = await importBuilt('kernel/src/render/view/text.js');

/**
 * @param {{ words: string[], cwd: string }} line
 * @returns {Promise<{ failed: boolean, output: string }>}
 */
async function run({ words, cwd }) {
  const request = parseCommandLine(commands, words);
  if (request.kind === 'text') return { failed: false, output: request.text };
  if (request.command.kind === 'service') throw new Error('A service belongs in not-run.ts.');
  const outcome = await invoke(request.command, request.options, createContext({ cwd }));
  if (outcome.kind === 'stream') {
    let output = '';
    for await (const chunk of outcome.chunks) output ||= Buffer.from(chunk).toString();
    return { failed: false, output };
  }
  return {
    failed: outcome.kind === 'value' && outcome.failed,
    output: blocksToText(await outcome.view()),
  };
}

process.on('message', (/** @type {{ words: string[], cwd: string }} */ line) => {
  void run(line)
    .catch((/** @type {unknown} */ error) => ({ error: String(error) }))
    .then((reply) => process.send?.(reply));
});
process.send?.('ready');

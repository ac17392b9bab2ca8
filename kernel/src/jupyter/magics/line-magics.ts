import { returnedValue } from '../../api/commands.js';
import { parseCommandLine } from '../../commands/command-line.js';
import { commands } from '../../commands/table.js';
import { UsageError } from '../../io/errors.js';
import { stringifyJson } from '../../io/json.js';
import { nearest } from '../../io/nearest.js';
import { footnoteOf } from '../output/results.js';
import { relayStream } from '../output/stream.js';
import type { MagicEnvironment } from './environment.js';
import { expandWords } from './expand.js';
import { describeServices, showService, stopServices } from './services.js';
import { displayView } from './display-view.js';
import { CELL_MAGICS, LINE_MAGICS, type LineMagic } from './syntax.js';
import { splitWords } from './words.js';

export const MAGIC_NAMES: readonly string[] = [
  ...LINE_MAGICS.map((name) => `%${name}`),
  ...CELL_MAGICS.map((name) => `%%${name}`),
];

export function unknownMagic(written: string): UsageError {
  const name = written.replace(/^%+/, '');
  if (MAGIC_NAMES.includes(`%%${name}`)) {
    return new UsageError(`Write %%${name}, on the first line of a cell of its own.`);
  }
  const isCommand = commands.some((command) => command.name.split(' ')[0] === name);
  const close = nearest(name, [...LINE_MAGICS, ...CELL_MAGICS]);
  const meant = isCommand
    ? `%pccx ${name}`
    : MAGIC_NAMES.find((each) => each.replace(/^%+/, '') === close);
  return new UsageError(
    `There is no magic ${written}. ${meant ? `Did you mean "${meant}"?` : `The magics are ${MAGIC_NAMES.join(', ')}.`}`,
  );
}

/** Fails for a magic that does not exist, before any of its cell runs. */
export function checkMagics(magics: readonly LineMagic[]): void {
  const unknown = magics.find(({ name }) => !LINE_MAGICS.some((known) => known === name));
  if (unknown) throw unknownMagic(`%${unknown.name}`);
}

async function showCommandLine(args: string[], environment: MagicEnvironment): Promise<void> {
  const { session, output } = environment;
  const request = parseCommandLine(commands, args);
  if (request.kind === 'text') return displayView(output, [{ type: 'code', text: request.text }]);
  const result = await session.run(request.command, request.options);
  if (result.kind === 'stream') {
    const remarks = await relayStream(result.chunks, (text) => output.stream('stdout', text));
    return displayView(output, remarks, footnoteOf(result));
  }
  if (result.kind === 'service') return showService(result, output);
  if (!request.json) return displayView(output, await result.view(), footnoteOf(result));
  const text = stringifyJson({ ...result.json(), replay: result.replay }, 2);
  const start = `pccx ${request.command.name}`;
  return displayView(
    output,
    [{ type: 'code', language: 'json', text }],
    footnoteOf(result).replace(start, `${start} --json`),
  );
}

function argumentsOf(line: string, values: unknown[], { session }: MagicEnvironment): string[] {
  return expandWords(splitWords(line), values, session.host.context().cwd);
}

/** Runs a line magic and shows its result. */
export async function showMagic(
  name: string,
  line: string,
  values: unknown[],
  environment: MagicEnvironment,
): Promise<void> {
  const { session, output } = environment;
  const args = argumentsOf(line, values, environment);
  if (name === 'pccx') return showCommandLine(args, environment);
  return displayView(
    output,
    name === 'stop' ? await stopServices(session, args) : describeServices(session),
  );
}

/** Runs a `%pccx` magic for its value, which is that of the command's function. */
export async function magicValue(
  name: string,
  line: string,
  values: unknown[],
  environment: MagicEnvironment,
): Promise<unknown> {
  if (name !== 'pccx')
    throw new UsageError(`%${name} gives no value. Put it on a line of its own.`);
  const request = parseCommandLine(commands, argumentsOf(line, values, environment));
  if (request.kind === 'text') return request.text;
  return returnedValue(await environment.session.run(request.command, request.options));
}

import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import type { View } from '../../../../schemas/view.js';
import { returnedValue } from '../../api/commands.js';
import type { Result } from '../../api/session.js';
import { parseCommandLine } from '../../commands/command-line.js';
import { commands } from '../../commands/table.js';
import { UsageError, UserError } from '../../io/errors.js';
import { stringifyJson } from '../../io/json.js';
import { nearest } from '../../io/nearest.js';
import { footnoteOf } from '../output/results.js';
import type { MagicEnvironment } from './environment.js';
import { expandWords } from './expand.js';
import { describeJobs, showService, stopJobs } from './services.js';
import { showView } from './show.js';
import { CELL_MAGICS, LINE_MAGICS, type LineMagic } from './syntax.js';
import { splitWords } from './words.js';

/** Jupyter's server drops output that comes faster than a megabyte a second. */
const LONGEST_STREAM = 1_000_000;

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

async function showStream(
  result: Extract<Result, { kind: 'stream' }>,
  { output }: MagicEnvironment,
): Promise<View> {
  const decoder = new StringDecoder('utf8');
  let room = LONGEST_STREAM;
  for await (const chunk of result.chunks) {
    const text = typeof chunk === 'string' ? chunk : decoder.write(chunk);
    if (
      typeof chunk !== 'string' &&
      (text.includes('\0') || (text.includes('\ufffd') && !isUtf8(chunk)))
    ) {
      throw new UserError(
        'This output is binary. Write it to a file, or read it with "const chunks = %pccx ...".',
      );
    }
    output.stream(
      'stdout',
      text.length > room ? text.slice(0, text.lastIndexOf('\n', room) + 1) : text,
    );
    room -= text.length;
    if (room < 0) {
      const note =
        'Stopped after a million characters. For all, run this in a terminal, or read it with "const chunks = %pccx ...".';
      return [{ type: 'text', text: note }];
    }
  }
  return [];
}

async function showCommand(args: string[], environment: MagicEnvironment): Promise<void> {
  const { session, output } = environment;
  const request = parseCommandLine(commands, args);
  if (request.kind === 'text') return showView(output, [{ type: 'code', text: request.text }]);
  const result = await session.run(request.command, request.options);
  if (result.kind === 'stream')
    return showView(output, await showStream(result, environment), footnoteOf(result));
  if (result.kind === 'service') return showService(result, output);
  if (!request.json) return showView(output, await result.view(), footnoteOf(result));
  const text = stringifyJson({ ...result.json(), replay: result.replay }, 2);
  const start = `pccx ${request.command.name}`;
  return showView(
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
  if (name === 'pccx') return showCommand(args, environment);
  return showView(output, name === 'stop' ? await stopJobs(session, args) : describeJobs(session));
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

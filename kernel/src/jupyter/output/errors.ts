import { pathToFileURL } from 'node:url';
import { inspect, types } from 'node:util';
import { UserError } from '../../io/errors.js';
import { builtModule } from '../../io/paths.js';
import { Interrupted } from '../protocol/interrupts.js';
import type { ErrorContent } from '../protocol/messages.js';

const KERNEL_FRAME = pathToFileURL(builtModule('jupyter/')).href;
const DEEPEST_CAUSE = 3;

/** Gives the source line that a stack frame points to, if it is in a cell. */
export type SourceLookup = (frame: string) => string | undefined;

const red = (text: string): string => `\x1b[31m${text}\x1b[0m`;

function ownFrames(error: Error, sourceOf: SourceLookup): string[] {
  const frames = (error.stack ?? '')
    .split('\n')
    .filter((line) => /^ {4}at /.test(line))
    .filter((line) => !line.includes(KERNEL_FRAME) && !/[( ](node:|evalmachine\.)/.test(line));
  const innermost = frames.findIndex((frame) => sourceOf(frame) !== undefined);
  return frames.flatMap((frame, index) =>
    index === innermost ? [frame, `        \x1b[1m${sourceOf(frame)?.trim()}\x1b[0m`] : [frame],
  );
}

function traceback(error: unknown, sourceOf: SourceLookup, depth: number = 0): string[] {
  if (!types.isNativeError(error) && !(error instanceof Error)) return [inspect(error)];
  const lines = [`${red(error.name)}: ${error.message}`, ...ownFrames(error, sourceOf)];
  if (error.cause === undefined || depth >= DEEPEST_CAUSE) return lines;
  const [first, ...rest] = traceback(error.cause, sourceOf, depth + 1);
  return [...lines, `Caused by ${first}`, ...rest];
}

/** An expected failure is its message alone; any other has the frames that are not the kernel's. */
export function describeError(error: unknown, sourceOf: SourceLookup): ErrorContent {
  if (error instanceof UserError || error instanceof Interrupted) {
    return { ename: error.name, evalue: error.message, traceback: [error.message] };
  }
  if (types.isNativeError(error) || error instanceof Error) {
    const ename = String(error.name);
    const evalue = String(error.message);
    return { ename, evalue, traceback: traceback(error, sourceOf) };
  }
  const evalue = inspect(error);
  return { ename: 'Uncaught', evalue, traceback: [`${red('Uncaught')} ${evalue}`] };
}

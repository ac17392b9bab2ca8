import { UserError } from '../../io/errors.js';
import type { Source } from '../readers/reader.js';
import { findSignal } from './find-signal.js';
import { isOneBit, nearestTopFirst, type Variable, type WaveformHeader } from './header.js';
import {
  parseVcd,
  type WaveformEnd,
  type WaveformListener,
  type WaveformStart,
} from './vcd-parser.js';

const CLOCK_NAME = /^(?:(?:i|sys|tb|core|main)_)?a?(?:clk|clock)(?:_i|_in)?$/i;
const CLOCK_WORD = /(?:^|_)[a-z]?(?:clk|clock)\d*(?:_i|_in)?$/i;

/** The signals that are named like a clock, the likeliest first. */
function candidatesOf({ variables }: WaveformHeader): Variable[] {
  const named = nearestTopFirst(
    variables.filter((variable) => isOneBit(variable) && CLOCK_WORD.test(variable.name)),
  );
  const isPlain = ({ name }: Variable): boolean => CLOCK_NAME.test(name);
  return [...named.filter(isPlain), ...named.filter((variable) => !isPlain(variable))];
}

/**
 * The likeliest clock that ever rises: a module that nothing instantiates is at the top
 * too, with a clock that is not driven. As a rule this reads no further than the first edge.
 */
async function guessClock(source: Source): Promise<{ clock?: Variable; start: WaveformStart }> {
  let best: Variable | undefined;
  const { start } = await parseVcd(source, (header) => {
    const candidates = candidatesOf(header);
    const places = new Map(candidates.map(({ net }, at) => [net, at] as const).reverse());
    let bestPlace = candidates.length;
    return {
      step(step) {
        for (const net of step.written)
          if (step.rises(net)) bestPlace = Math.min(bestPlace, places.get(net) ?? bestPlace);
        best = candidates[bestPlace];
      },
      hasSeenEnough: () => bestPlace === 0,
    };
  });
  return { clock: best, start };
}

/** The clock with this path, or with this end of one. */
function findClock(header: WaveformHeader, name: string, file: string): Variable {
  const clock = findSignal(header.variables, name, `${file}: --clock`);
  if (clock.width === 1) return clock;
  throw new UserError(
    `${file}: --clock ${name}: this signal has ${clock.width} bits. Give one of a single bit.`,
  );
}

/** As `parseVcd`, and `begin` also gets the clock of this name or, without a name, the likeliest. */
export async function parseClockedVcd(
  source: Source,
  name: string | undefined,
  begin: (header: WaveformHeader, clock: Variable | undefined) => WaveformListener,
): Promise<WaveformEnd> {
  if (name !== undefined)
    return parseVcd(source, (header) => begin(header, findClock(header, name, source.path)));
  const { clock, start } = await guessClock(source);
  return parseVcd(source, (header) => begin(header, clock), start);
}

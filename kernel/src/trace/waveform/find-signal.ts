import { UserError } from '../../io/errors.js';
import { groupBy } from '../../io/groups.js';
import { didYouMean } from '../../io/nearest.js';

const MAX_NAMED = 4;

interface Signal {
  path: string;
  /** The same for all paths of one net. */
  net: number | string;
}

export function lastName(path: string): string {
  return path.slice(path.lastIndexOf('.') + 1);
}

/**
 * The signal with this path, or the one net whose paths end in it, by its path nearest the top.
 * `origin` begins a message, as in `dump.vcd: --clock`.
 */
export function findSignal<Found extends Signal>(
  signals: readonly Found[],
  name: string,
  origin: string,
): Found {
  const exact = signals.find(({ path }) => path === name);
  if (exact) return exact;
  const matches = signals
    .filter(({ path }) => path.endsWith(`.${name}`))
    .sort((left, right) => left.path.split('.').length - right.path.split('.').length);
  const nets = [...groupBy(matches, ({ net }) => net).values()].map(([first]) => first!);
  if (nets.length === 1) return nets[0]!;
  if (nets.length === 0) {
    const hint = didYouMean(lastName(name), new Set(signals.map(({ path }) => lastName(path))));
    throw new UserError(
      `${origin} ${name}: there is no such signal.${hint || ' The table "signals" lists them.'}`,
    );
  }
  const some = nets.slice(0, MAX_NAMED).map(({ path }) => path);
  throw new UserError(
    `${origin} ${name}: ${nets.length} signals match, such as ${some.join(', ')}. Give more of the path.`,
  );
}

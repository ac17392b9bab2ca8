import type { TimeUnit } from '../../../../schemas/store.js';
import { UserError } from '../../io/errors.js';
import { didYouMean } from '../../io/nearest.js';

export interface Variable {
  /** Scopes and name, joined by dots. */
  path: string;
  scope: string;
  /** Without the range of a whole vector. */
  name: string;
  kind: string;
  width: number;
  /** Variables that share an identifier code are one net. Nets count from 0. */
  net: number;
}

export interface WaveformHeader {
  variables: Variable[];
  /** By net: the variable nearest the top. */
  nets: Variable[];
  /** One tick is `factor` of `unit`. Null when the file does not say. */
  timescale: { factor: number; unit: TimeUnit } | null;
  /** The text of `$version`, `$date` and `$comment`, by keyword. */
  notes: Record<string, string>;
}

const MAX_NAMED = 4;

export function depthOf({ scope }: Variable): number {
  return scope === '' ? 0 : scope.split('.').length;
}

export function nearestTopFirst(variables: readonly Variable[]): Variable[] {
  return variables
    .map((variable) => ({ variable, depth: depthOf(variable) }))
    .sort((left, right) => left.depth - right.depth)
    .map(({ variable }) => variable);
}

export function isOneBit({ width, kind }: Variable): boolean {
  return width === 1 && !['parameter', 'event', 'real', 'string'].includes(kind);
}

/** The variable with this path, or the one net whose paths end in it. `flag` is for messages. */
export function findSignal(
  { variables }: WaveformHeader,
  name: string,
  flag: string,
  file: string,
): Variable {
  const exact = variables.find(({ path }) => path === name);
  if (exact) return exact;
  const matches = nearestTopFirst(variables.filter(({ path }) => path.endsWith(`.${name}`)));
  const distinct = matches.filter(
    ({ net }, index) => matches.findIndex((other) => other.net === net) === index,
  );
  if (distinct.length === 1) return distinct[0]!;
  if (distinct.length === 0) {
    const hint = didYouMean(
      name.split('.').at(-1) ?? '',
      new Set(variables.map((variable) => variable.name)),
    );
    throw new UserError(
      `${file}: ${flag} ${name}: there is no such signal.${hint || ' The table "signals" lists them.'}`,
    );
  }
  const some = distinct.slice(0, MAX_NAMED).map(({ path }) => path);
  throw new UserError(
    `${file}: ${flag} ${name}: ${distinct.length} signals match, such as ${some.join(', ')}. Give more of the path.`,
  );
}

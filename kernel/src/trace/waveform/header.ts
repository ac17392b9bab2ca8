import type { TimeUnit } from '../../../../schemas/store.js';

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

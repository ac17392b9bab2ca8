import type { Datum } from '../../../../schemas/finding.js';

export interface TensileName {
  transposed_a: boolean | null;
  transposed_b: boolean | null;
  /** The macro tile and the unroll depth, which say nothing of the problem's shape. */
  tile: string | null;
}

/** What the name of one of AMD's Tensile kernels tells; nulls for any other name. */
export function tensileName(name: Datum | undefined): TensileName {
  const [layout, a, b] = /C[a-z]{3}_A([a-z]{3})_B([a-z]{3})/.exec(String(name)) ?? [];
  const flag = (indexes: string | undefined, yes: string, no: string): boolean | null =>
    indexes === yes || indexes === no ? indexes === yes : null;
  return {
    transposed_a: flag(a, 'lik', 'ilk'),
    transposed_b: flag(b, 'jlk', 'ljk'),
    tile: (layout && /_MT(\d+x\d+x\d+)/.exec(String(name))?.[1]) ?? null,
  };
}

import type { Chart, DataRow, Datum } from '../../../../schemas/finding.js';
import { ellipsize } from '../../io/words.js';
import { barChart, type Channel } from '../charts.js';

const MAX_NAME_LENGTH = 56;
const CHARTED = 12;

/** A kernel's name without its return type, namespaces, template arguments and parameters. */
export function shortName(name: Datum | undefined): string {
  const full = String(name ?? '');
  const plain = full.replace(/^void /, '').replaceAll('(anonymous namespace)::', '');
  const [qualified = ''] = plain.split(/(?<=\w)[<(]/);
  const own = qualified.length < plain.length ? qualified.split('::').at(-1)! : plain;
  // These wrappers say nothing without the function that they apply.
  const isWrapper =
    /elementwise_kernel|^(Kernel2?|CppNode)$|^(device|reduce)_kernel$|apply_kernel/.test(own);
  const applied = /\w*(?:Functor|Function|_kernel_(?:cuda|impl)|Ops?\b|gemm|fprop|[dw]grad)\w*/;
  const inner = isWrapper ? applied.exec(plain.slice(qualified.length))?.[0] : undefined;
  const short = inner ? `${own}<${inner}>` : own;
  return ellipsize(short, MAX_NAME_LENGTH);
}

/** Bars for the first rows of a table, labelled by `name` and told apart by their place. */
export function topChart(
  title: string,
  rows: readonly DataRow[],
  name: string,
  value: Channel,
  color?: Channel,
): Chart {
  const bars = rows.slice(0, CHARTED).map((row, index) => ({
    label: `${index + 1}. ${shortName(row[name])}`,
    [value.field]: row[value.field] ?? null,
    ...(color && { [color.field]: row[color.field] ?? null }),
  }));
  const labels = { field: 'label', title: null, axis: { labelLimit: 360 } };
  return barChart(title, bars, labels, value, color);
}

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

import type { Datum } from '../../../schemas/finding.js';
import { ellipsize } from '../io/words.js';

const MAX_NAME_LENGTH = 56;

/** Three significant digits, or the whole number with thousands separators. */
export function figure(value: number | bigint): string {
  const isWhole = typeof value === 'bigint' || Number.isInteger(value) || Math.abs(value) >= 1000;
  return value.toLocaleString(
    'en-US',
    isWhole ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

/** `percent(0.6035)` gives `60.4%`. A share that is not zero never reads as zero. */
export function percent(share: number): string {
  return share > 0 && share < 0.0005 ? '<0.1%' : `${Number((share * 100).toFixed(1))}%`;
}

/** Milliseconds in the unit that reads best. */
export function timeText(milliseconds: number): string {
  if (milliseconds >= 1000) return `${figure(milliseconds / 1000)} s`;
  return milliseconds >= 1 ? `${figure(milliseconds)} ms` : `${figure(milliseconds * 1000)} µs`;
}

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

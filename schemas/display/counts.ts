/** With thousands separators, the same in every locale. */
export function formatCount(amount: number | bigint): string {
  return amount.toLocaleString('en-US');
}

/** `count(2, 'module')` gives `2 modules`. */
export function count(
  amount: number | bigint,
  singular: string,
  plural: string = `${singular}s`,
): string {
  return `${formatCount(amount)} ${Number(amount) === 1 ? singular : plural}`;
}

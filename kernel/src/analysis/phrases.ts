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

/** Null where the whole is 0. */
export function ratio(part: number, whole: number): number | null {
  return whole === 0 ? null : part / whole;
}

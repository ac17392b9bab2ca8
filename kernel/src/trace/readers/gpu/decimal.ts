const DECIMAL = /^([+-]?)(\d{0,40})(?:\.(\d{0,40}))?(?:e([+-]?\d{1,2}))?$/i;

/** A decimal number times `10 ** places`, from its digits, to the nearest whole number. */
export function scaleDecimal(text: string, places: number): bigint | undefined {
  const [, sign, whole = '', fraction = '', exponent = 0] = DECIMAL.exec(text) ?? [];
  if (whole + fraction === '') return undefined;
  const shift = places + Number(exponent) - fraction.length;
  const unit = 10n ** BigInt(Math.abs(shift));
  const digits = BigInt(whole + fraction);
  const scaled = shift >= 0 ? digits * unit : (digits + unit / 2n) / unit;
  return sign === '-' ? -scaled : scaled;
}

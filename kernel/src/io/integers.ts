const RADIX_PREFIX: Record<string, string> = { h: '0x', b: '0b', o: '0o', d: '' };

/** Reads `27`, `0x1B`, `0b1_1011` or `8'h1B`. */
export function parseInteger(text: string): bigint | undefined {
  const plain = text
    .trim()
    .replace(/(?<=.)_/g, '')
    .replace(/^\d*'([hbod])/i, (_, radix: string) => RADIX_PREFIX[radix.toLowerCase()] ?? '');
  return /^(-?\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.test(plain) ? BigInt(plain) : undefined;
}

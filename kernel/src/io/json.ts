import { randomUUID } from 'node:crypto';

/** `JSON.stringify`, with each BigInt written as a bare number in all its digits. */
export function stringifyJson(value: unknown, indent: number = 0): string {
  try {
    return JSON.stringify(value, null, indent);
  } catch {
    // A replacer is several times slower, so only values that hold a BigInt pay for it.
    const marker = randomUUID();
    const mark = (_key: string, item: unknown): unknown =>
      typeof item === 'bigint' ? `${marker}${item}` : item;
    return JSON.stringify(value, mark, indent).replace(
      new RegExp(`"${marker}(-?\\d+)"`, 'g'),
      '$1',
    );
  }
}

/** Whether objects and arrays lie within each other more than `most` deep. */
export function nestsDeeperThan(most: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return most === 0 || Object.values(value).some((each) => nestsDeeperThan(most - 1, each));
}

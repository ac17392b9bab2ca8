export function sum(values: Iterable<number>): number {
  return sumOf(values, (value) => value);
}

export function sumOf<Item>(items: Iterable<Item>, valueOf: (item: Item) => number): number {
  let total = 0;
  for (const item of items) total += valueOf(item);
  return total;
}

/** At least `floor`. Unlike `Math.max(...values)`, it takes more values than the stack holds. */
export function maxOf<Item>(
  items: Iterable<Item>,
  valueOf: (item: Item) => number,
  floor = 0,
): number {
  let most = floor;
  for (const item of items) most = Math.max(most, valueOf(item));
  return most;
}

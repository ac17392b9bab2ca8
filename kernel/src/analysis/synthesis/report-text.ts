/** What is wrong with a report; the caller adds the file's name. */
export class ReportError extends Error {}

/** A line of the banner, such as `| Design : top`. */
export function bannerValue(text: string, key: string): string | null {
  return new RegExp(`^\\|\\s*${key}\\s*:\\s*(\\S+)`, 'm').exec(text)?.[1] ?? null;
}

/** Null for `NA`, `inf` or an empty cell. What follows the number, such as `(2.1%)`, is ignored. */
export function numberIn(cell: string | undefined): number | null {
  const digits = /^[\s<]*(-?\d+(?:\.\d+)?)/.exec(cell ?? '')?.[1];
  return digits === undefined ? null : Number(digits);
}

/** The rows of every table drawn with `|` and `+`, untrimmed, each table's heading first. */
export function boxedTables(text: string): string[][][] {
  const tables: string[][][] = [];
  let rows: string[][] | undefined;
  for (const line of text.split('\n').map((each) => each.trimEnd())) {
    if (rows && /^\|.*\|$/.test(line)) rows.push(line.split('|').slice(1, -1));
    else if (!/^\+[-+]+\+$/.test(line)) rows = undefined;
    else if (!rows) tables.push((rows = []));
  }
  return tables;
}

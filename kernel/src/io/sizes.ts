import { UserError } from './errors.js';

const BINARY_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];

/** `formatBytes(1536)` gives `1.5 KiB`. */
export function formatBytes(bytes: number): string {
  const power = Math.min(BINARY_UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const amount = bytes / 1024 ** power;
  return `${amount >= 100 ? Math.round(amount) : Number(amount.toPrecision(3))} ${BINARY_UNITS[power]}`;
}

/** Reads `20 GiB` or `500MB`. `origin` says in an error where the text came from. */
export function parseBytes(text: string, origin: string): number {
  const [, amount, prefix = '', binary] =
    /^\s*(\d+\.?\d*)\s*(?:([KMGT])(i?))?B?\s*$/i.exec(text) ?? [];
  if (amount === undefined) {
    throw new UserError(`${origin}: "${text}" is not a size. Write one such as "20 GiB".`);
  }
  const power = prefix === '' ? 0 : 'KMGT'.indexOf(prefix.toUpperCase()) + 1;
  return Math.floor(Number(amount) * (binary ? 1024 : 1000) ** power);
}

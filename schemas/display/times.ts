import type { TimeUnit } from '../store.js';
import { count, formatCount } from './counts.js';

const TIME_UNITS = ['fs', 'ps', 'ns', 'us', 'ms', 's'] as const;

/** The largest unit that `time` fills, and how many of `unit` make one of it. */
export function readableUnit(time: number, unit: TimeUnit): { name: string; size: number } {
  if (unit === 'cycle') return { name: 'cycles', size: 1 };
  const own = TIME_UNITS.indexOf(unit);
  const filled = Math.floor(Math.log10(Math.max(1, time)) / 3);
  const rise = Math.min(filled, TIME_UNITS.length - 1 - own);
  return { name: TIME_UNITS[own + rise]!.replace('us', 'µs'), size: 1000 ** rise };
}

/** A time with the digits that tell times `step` apart. Cycles are a bare number. */
export function formatTime(time: number, unit: TimeUnit, step: number = time / 1000): string {
  if (unit === 'cycle') return formatCount(Math.round(time));
  const { name, size } = readableUnit(Math.max(Math.abs(time), step), unit);
  const digits = Math.max(0, Math.ceil(Math.log10(size / Math.max(1, step)) - 1e-9));
  return `${(time / size).toLocaleString('en-US', { maximumFractionDigits: digits })} ${name}`;
}

/** A length of time, always with its unit. */
export function formatDuration(length: number | bigint, unit: TimeUnit): string {
  return unit === 'cycle' ? count(length, 'cycle') : formatTime(Number(length), unit);
}

/** At most `most` round times from `start` to `stop`, with their labels. */
export function timeTicks(
  { start, stop }: { start: number; stop: number },
  unit: TimeUnit,
  most: number,
): { time: number; label: string }[] {
  const least = Math.max(1, (stop - start) / Math.max(1, most));
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => decade * factor >= least) ?? 10);
  const first = Math.ceil(start / step);
  return Array.from({ length: Math.max(0, Math.floor(stop / step) - first + 1) }, (_, index) => {
    const time = (first + index) * step || 0;
    return { time, label: formatTime(time, unit, step) };
  });
}

/** Such as `cycles 14 to 154` or `0 µs to 21.02 ms`. */
export function formatRange(
  { start, stop }: { start: number; stop: number },
  unit: TimeUnit,
): string {
  const step = (stop - start) / 1000;
  const times = [start, stop].map((time) => formatTime(time, unit, step)).join(' to ');
  return unit === 'cycle' ? `cycles ${times}` : times;
}

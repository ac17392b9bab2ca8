/** The ring whose slowest link is fastest; among such rings, the one with the least total time. */
import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import type { Outcome } from '../analyzer.js';
import { lineChart } from '../charts.js';
import { figure } from '../phrases.js';

/** `[from][to]`. 0 means no link. */
export type Matrix = readonly (readonly number[])[];

const EXACT_UP_TO = 15;
const SEARCH_STARTS = 8;
const MAX_PASSES = 30;
const MAX_BACKTRACKS = 2000;
/** Raising each link's time to this power makes the search mend the slowest links first. */
const EMPHASIS = 8;

export function linksOf(matrix: Matrix, order: readonly number[]): number[] {
  return order.map((from, index) => matrix[from]![order[(index + 1) % order.length]!]!);
}

/** Held and Karp's search over subsets, for any cost that `join` builds up link by link. */
function cheapestRing(
  size: number,
  cost: (from: number, to: number) => number,
  join: (path: number, link: number) => number,
): number[] {
  const best = new Float64Array(size << size).fill(Infinity);
  const before = new Int8Array(size << size);
  const all = (1 << size) - 1;
  best[size] = 0;
  for (let seen = 1; seen <= all; seen += 2) {
    for (let from = 0; from < size; from++) {
      const path = best[seen * size + from]!;
      for (let to = 1; to < size && path < Infinity; to++) {
        if (seen & (1 << to)) continue;
        const state = (seen | (1 << to)) * size + to;
        const total = join(path, cost(from, to));
        if (total < best[state]!) [best[state], before[state]] = [total, from];
      }
    }
  }
  const closed = Array.from({ length: size }, (_, last) =>
    join(best[all * size + last]!, cost(last, 0)),
  );
  if (Math.min(...closed) === Infinity) return [...closed.keys()];
  const order = [closed.indexOf(Math.min(...closed))];
  for (let seen = all; order[0] !== 0; seen ^= 1 << order[1]!)
    order.unshift(before[seen * size + order[0]!]!);
  return order;
}

function exactRing(matrix: Matrix): number[] {
  const time = (from: number, to: number): number => 1 / matrix[from]![to]!;
  const slowest = Math.min(...linksOf(matrix, cheapestRing(matrix.length, time, Math.max)));
  const allowed = (from: number, to: number): number =>
    matrix[from]![to]! >= slowest ? time(from, to) : Infinity;
  return cheapestRing(matrix.length, allowed, (path, link) => path + link);
}

function greedyRing(matrix: Matrix, start: number): number[] {
  const order = [start];
  const left = new Set([...matrix.keys()].filter((node) => node !== start));
  while (left.size > 0) {
    const links = matrix[order.at(-1)!]!;
    order.push([...left].reduce((best, node) => (links[node]! > links[best]! ? node : best)));
    left.delete(order.at(-1)!);
  }
  return order;
}

/** Swaps two neighbouring stretches wherever that pays. No link turns round, so links may be one-way. */
function improve(order: number[], costs: Matrix): number[] {
  const cost = (from: number, to: number): number =>
    costs[order[from]!]![order[to % order.length]!]!;
  for (let [pass, hasChanged] = [0, true]; hasChanged && pass < MAX_PASSES; pass++) {
    hasChanged = false;
    for (let a = 0; a < order.length; a++)
      for (let b = a + 1; b < order.length; b++)
        for (let c = b + 1; c < order.length; c++) {
          const now = cost(a, a + 1) + cost(b, b + 1) + cost(c, c + 1);
          if (cost(a, b + 1) + cost(c, a + 1) + cost(b, c + 1) >= now * (1 - 1e-9)) continue;
          order.splice(a + 1, 0, ...order.splice(b + 1, c - b));
          hasChanged = true;
        }
  }
  return order;
}

/** Looks for a ring of links no slower than `speed`, going first to nodes with the fewest ways on. */
function ringAbove(matrix: Matrix, speed: number): number[] | undefined {
  const links = matrix.map((row) => [...row.keys()].filter((to) => row[to]! >= speed));
  const order = new Set([0]);
  const open = (from: number): number[] => links[from]!.filter((to) => !order.has(to));
  let backtracks = 0;
  const extend = (from: number): boolean => {
    if (order.size === matrix.length) return matrix[from]![0]! >= speed;
    const choices = open(from).map((to) => ({ to, ways: open(to).length }));
    for (const { to } of choices.sort((left, right) => left.ways - right.ways)) {
      order.add(to);
      if (extend(to)) return true;
      order.delete(to);
      if (++backtracks > MAX_BACKTRACKS) break;
    }
    return false;
  };
  return extend(0) ? [...order] : undefined;
}

/** Greedy rings fall for fast links that lead nowhere; this one goes by the slowest link alone. */
function cautiousRing(matrix: Matrix): number[] {
  const speeds = [...new Set(matrix.flat())].sort((left, right) => left - right);
  let best = [...matrix.keys()];
  for (let [low, high] = [0, speeds.length - 1]; low <= high;) {
    const middle = (low + high) >> 1;
    const found = ringAbove(matrix, speeds[middle]!);
    if (found) [best, low] = [found, middle + 1];
    else high = middle - 1;
  }
  return best;
}

export function bestRing(matrix: Matrix): number[] {
  if (matrix.length <= EXACT_UP_TO) return exactRing(matrix);
  const fastest = Math.max(...matrix.map((row) => Math.max(...row)));
  const costs = matrix.map((row) =>
    row.map((link) => Math.min(1e12, fastest / link || 1e12) ** EMPHASIS),
  );
  const starts = Array.from({ length: SEARCH_STARTS }, (_, index) =>
    Math.floor((index * matrix.length) / SEARCH_STARTS),
  );
  const slowest = (order: number[]): number => Math.min(...linksOf(matrix, order));
  const total = (order: number[]): number => sumOf(linksOf(matrix, order), (link) => 1 / link);
  const [order] = [
    [...matrix.keys()],
    cautiousRing(matrix),
    ...starts.map((start) => improve(greedyRing(matrix, start), costs)),
  ].sort((left, right) => slowest(right) - slowest(left) || total(left) - total(right));
  return [...order!.slice(order!.indexOf(0)), ...order!.slice(0, order!.indexOf(0))];
}

/** Every ring crosses each cut both ways, so none beats the speed at which the nodes fall apart. */
function upperBound(matrix: Matrix): number {
  const widest = (link: (from: number, to: number) => number): number => {
    const reach = new Map([...matrix.keys()].slice(1).map((node) => [node, link(0, node)]));
    let bound = Infinity;
    while (reach.size > 0) {
      const [next, speed] = [...reach].reduce((best, entry) => (entry[1] > best[1] ? entry : best));
      bound = Math.min(bound, speed);
      reach.delete(next);
      for (const [node, known] of reach) reach.set(node, Math.max(known, link(next, node)));
    }
    return bound;
  };
  return Math.min(
    widest((from, to) => matrix[from]![to]!),
    widest((from, to) => matrix[to]![from]!),
  );
}

export function planRing(matrix: Matrix, names: readonly string[]): Outcome {
  const order = bestRing(matrix);
  const links = linksOf(matrix, order);
  const given = linksOf(matrix, [...matrix.keys()]);
  const slowest = Math.min(...links);
  const givenSlowest = Math.min(...given);
  const bound = matrix.length <= EXACT_UP_TO ? slowest : upperBound(matrix);
  const orderText = order.map((node) => names[node]).join(', ');
  const hops = order.map((from, hop) => ({
    hop,
    from: names[from]!,
    to: names[order[(hop + 1) % order.length]!]!,
    bandwidth: links[hop]!,
  }));
  const series = Object.entries({ 'As given': given, Proposed: links }).flatMap(([ring, speeds]) =>
    speeds.map((bandwidth, hop) => ({ ring, hop, bandwidth })),
  );
  const proof =
    slowest === bound
      ? 'No ring is faster.'
      : `The search is not exhaustive; no ring can pass ${figure(bound)}.`;
  return {
    summary:
      slowest === 0
        ? `No ring ${bound === 0 ? 'exists' : 'was found'} through all ${count(order.length, 'node')}: too many links are missing.`
        : `The ring's slowest link has ${figure(slowest)}, against ${figure(givenSlowest)} in the given order. ${proof} Order: ${orderText}.`,
    metrics: {
      order: slowest === 0 ? null : orderText,
      slowest_link: slowest,
      given_slowest_link: givenSlowest,
      speedup: slowest / givenSlowest,
      upper_bound: bound,
    },
    tables: { hops: slowest === 0 ? [] : hops },
    charts: [
      lineChart(
        'Links of the projected ring',
        series,
        {
          field: 'hop',
          title: 'Hop',
          type: 'ordinal',
          axis: { labelAngle: 0, labelOverlap: true },
        },
        { field: 'bandwidth', title: 'Bandwidth' },
        { field: 'ring', title: null },
      ),
    ],
  };
}

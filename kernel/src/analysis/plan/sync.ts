/** Synchronous, asynchronous and switched training, after Sync-Switch. It models time alone. */
import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import type { Outcome } from '../analyzer.js';
import { lineChart } from '../charts.js';
import { mean } from '../statistics.js';
import { figure, percent, timeText } from '../phrases.js';

export interface SyncModel {
  steps: number;
  /** The share of the steps that is synchronous, before the switch. */
  switchAt: number;
  exchangeSeconds: number;
  switchSeconds: number;
}

/** The mean of the largest, when each rank draws one of its own times independently. */
export function expectedSlowest(times: readonly (readonly number[])[]): number {
  const draws = times.flatMap((own, rank) => own.map((time) => ({ time, rank })));
  const left = times.map((own) => own.length);
  // Going down from the longest time, `chance` is that no rank draws one of those already passed.
  let expected = 0;
  let chance = 1;
  for (const { time, rank } of draws.sort((a, b) => b.time - a.time)) {
    const isLongest = chance / left[rank]!;
    expected += time * isLongest;
    chance -= isLongest;
    if (--left[rank]! === 0) break;
  }
  return expected;
}

/** `times` has each rank's seconds of work in its steps. A step is one batch for every rank. */
export function planSync(model: SyncModel, times: ReadonlyMap<number, readonly number[]>): Outcome {
  const { steps, switchAt, exchangeSeconds, switchSeconds } = model;
  const synchronous = expectedSlowest([...times.values()]) + exchangeSeconds;
  const paces = [...times].map(([rank, own]) => ({ rank, pace: mean(own)! + exchangeSeconds }));
  const rate = sumOf(paces, ({ pace }) => 1 / pace);
  const asynchronous = times.size / rate;
  const total = (share: number): number =>
    steps * (share * synchronous + (1 - share) * asynchronous) +
    (share > 0 && share < 1 ? switchSeconds : 0);
  const modes = Object.entries({ synchronous: 1, switched: switchAt, asynchronous: 0 }).map(
    ([mode, share]) => ({
      mode,
      synchronous_share: share,
      seconds: total(share),
      speedup: total(1) / total(share),
    }),
  );
  const ranks = paces.map(({ rank, pace }) => ({
    rank,
    step_seconds: pace,
    synchronous_wait_share: 1 - pace / synchronous,
    // The updates of other ranks that land while this one works on a batch.
    asynchronous_staleness: pace * rate - 1,
  }));
  const curve = Array.from({ length: 11 }, (_, tenth) => ({
    share: tenth / 10,
    seconds: total(tenth / 10),
  }));
  return {
    summary:
      `${count(steps, 'step')} on ${count(times.size, 'rank')} take ${timeText(total(1) * 1000)} synchronously. ` +
      `Asynchronous training is ${figure(total(1) / total(0))} times as fast, and switching to it after ${percent(switchAt)} is ${figure(total(1) / total(switchAt))} times. ` +
      'This is time only: it does not predict accuracy, which stale gradients can lower.',
    metrics: { synchronous_step_seconds: synchronous, asynchronous_step_seconds: asynchronous },
    tables: { modes, ranks },
    charts: [
      lineChart(
        'Projected training time',
        curve,
        { field: 'share', title: 'Synchronous share before the switch', axis: { format: '~%' } },
        { field: 'seconds', title: 'Seconds' },
      ),
    ],
  };
}

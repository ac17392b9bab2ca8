import type { Analyzer } from '../analyzer.js';
import { bufferState } from './buffer-state.js';
import { busTransactions } from './bus-transactions.js';
import { coreStates } from './core-states.js';
import { signalActivity } from './signal-activity.js';

/** For waveforms, and for the tables of raw mode. */
export const waveformAnalyzers: readonly Analyzer[] = [
  coreStates,
  busTransactions,
  bufferState,
  signalActivity,
];

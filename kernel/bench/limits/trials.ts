import { DESIGN_TRIALS } from './designs.js';
import { DISPLAY_TRIALS } from './displays.js';
import { DOCUMENT_TRIALS } from './documents.js';
import { PLAN_TRIALS } from './plans.js';
import { TRACE_TRIALS } from './traces.js';
import type { Trials } from './trial.js';
import { WAVEFORM_TRIALS } from './waveforms.js';

export const TRIALS: Trials = {
  ...DESIGN_TRIALS,
  ...DOCUMENT_TRIALS,
  ...TRACE_TRIALS,
  ...WAVEFORM_TRIALS,
  ...PLAN_TRIALS,
  ...DISPLAY_TRIALS,
};

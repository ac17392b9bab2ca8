import type { Finding } from '../../../schemas/finding.js';
import type { View } from '../../../schemas/view.js';
import { valueCommand } from './command.js';
import {
  faultOptions,
  layoutOptions,
  ringOptions,
  scaleOptions,
  syncOptions,
} from './plan/options.js';

const ROWS_SHOWN = 12;

async function view(plan: Finding): Promise<View> {
  return (await import('../render/report/findings.js')).findingBlocks(plan, ROWS_SHOWN);
}

export const planCommands = [
  valueCommand({
    name: 'plan scale',
    summary: 'Project step time, memory, cost and the checkpoint interval over parallel degrees',
    options: scaleOptions,
    run: async (options, context) => (await import('./plan/run.js')).scale(options, context),
    view,
  }),
  valueCommand({
    name: 'plan faults',
    summary: 'Show what a lost node takes with it, and the pipelines that carry on',
    options: faultOptions,
    run: async (options, context) => (await import('./plan/run.js')).faults(options, context),
    view,
  }),
  valueCommand({
    name: 'plan sync',
    summary: 'Project the time of synchronous, asynchronous and switched training',
    options: syncOptions,
    run: async (options, context) => (await import('./plan/run.js')).sync(options, context),
    view,
  }),
  valueCommand({
    name: 'plan ring',
    summary: 'Find the best ring order for a matrix of bandwidths',
    options: ringOptions,
    run: async (options, context) => (await import('./plan/run.js')).ring(options, context),
    view,
  }),
  valueCommand({
    name: 'plan layout',
    summary: 'Give owners, local indices and imbalance of an array over a process grid',
    options: layoutOptions,
    run: async (options) => (await import('./plan/run.js')).layout(options),
    view,
  }),
] as const;

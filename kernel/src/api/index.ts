// What `import ... from 'pccx'` gives.
import { type Context, createContext } from '../io/context.js';
import type { Copilot as CopilotInstance, CopilotConstructor } from './copilot.js';
import { createApi, type Pccx } from './pccx.js';
import { Session } from './session.js';

export type {
  Design,
  DesignUnit,
  Fsm,
  Instance,
  Interface,
  Module,
  Package,
  Parameter,
  Port,
  State,
  Transition,
} from '../../../schemas/design.js';
export type { Diagnostic } from '../../../schemas/diagnostic.js';
export type { Analysis, Finding } from '../../../schemas/finding.js';
export type { AnalysisInput, Outcome as AnalyzerOutcome } from '../analysis/analyzer.js';
export type { UserAnalyzer as Analyzer } from '../analysis/registry.js';
export type { Fix } from '../copilot/fix.js';
export type { Context, Progress } from '../io/context.js';
export { UsageError, UserError } from '../io/errors.js';
export type { CommandName, CommandOptions, CommandResult } from './commands.js';
export type { Pccx } from './pccx.js';
export type { QueryOptions } from './queries.js';
export type { RunningService } from './session.js';
export type { Tabular } from './tables.js';
export type { OpenTrace } from './traces.js';

/**
 * An API with its own working folder, cancellation and progress, and its own memory of the design
 * and the trace last opened.
 */
export function createPccx(context: Partial<Context> = {}): Pccx {
  return createApi(new Session({ context: () => createContext(context) }));
}

/** The API in the process's working folder. */
export const pccx: Pccx = createPccx();

export type Copilot = CopilotInstance;
export const Copilot: CopilotConstructor = pccx.Copilot;

export default pccx;

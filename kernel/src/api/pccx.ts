import type { RecordBatch, Table } from 'apache-arrow';
import type { Design } from '../../../schemas/design.js';
import type { UserAnalyzer } from '../analysis/registry.js';
import { valueCommand } from '../commands/command.js';
import { designOptions } from '../commands/design-options.js';
import { invoke } from '../commands/invoke.js';
import type { GivenOptions, OptionInputs } from '../commands/options.js';
import { traceOptions } from '../commands/trace-options.js';
import { commandFunctions, type CommandFunctions, type Paths } from './commands.js';
import { type CopilotConstructor, copilotIn } from './copilot.js';
import { queryBatches, type QueryOptions, queryTable } from './queries.js';
import type { Session } from './session.js';
import { OpenTrace } from './traces.js';

/** What the API has beyond the commands. */
export interface Extras {
  /** The IR of the design in `paths`; without them, of the one last opened or that of pccx.toml. */
  design(
    paths?: Paths,
    options?: Omit<OptionInputs<typeof designOptions>, 'paths'>,
  ): Promise<Design>;
  /** Opens a trace for queries; without `paths`, the one last opened. */
  openTrace(
    paths?: Paths,
    options?: Omit<OptionInputs<typeof traceOptions>, 'trace'>,
  ): Promise<OpenTrace>;
  /** Runs SQL on the trace, the design, data files and your own tables, and gives an Arrow table. */
  query(sql: string, options?: QueryOptions): Promise<Table>;
  /** As `query`, but in Arrow batches of up to 2,048 rows and in bounded memory. */
  batches(sql: string, options?: QueryOptions): AsyncIterable<RecordBatch>;
  /** Adds an analyzer to those that `analyze` runs, or replaces one of yours with the same id. */
  registerAnalyzer(analyzer: UserAnalyzer): Promise<void>;
  /** `new pccx.Copilot(trace)` explains a trace's findings; the trace may be left out. */
  readonly Copilot: CopilotConstructor;
  /** The command line that gives a command's result again; null if it depends on your own code. */
  replay(result: object): string | null;
  /** Stops the services that are running, and closes the open traces. */
  close(): Promise<void>;
}

export interface Pccx extends CommandFunctions, Extras {}

function extras(session: Session): Extras {
  // Declared as commands so that their options are checked and remembered as any command's are.
  const readDesign = valueCommand({
    name: 'design',
    summary: 'Read a design',
    options: designOptions,
    run: async (options, context) => (await import('../rtl/ingest.js')).ingest(options, context),
    view: () => [],
  });
  const openTrace = valueCommand({
    name: 'openTrace',
    summary: 'Open a trace',
    options: traceOptions,
    async run(options, context) {
      const traces = await import('../trace/open.js');
      return new OpenTrace(
        session,
        await traces.openTrace(options.trace, options, context),
        options,
      );
    },
    view: () => [],
  });
  const open = async <T>(
    command: typeof readDesign | typeof openTrace,
    given: GivenOptions,
  ): Promise<T> => {
    const outcome = await session.perform((context) =>
      invoke(command, given, context, session.memory),
    );
    return (outcome as { value: unknown }).value as T;
  };

  return {
    design: (paths, options) => open(readDesign, { ...options, paths }),
    openTrace: (trace, options) => open(openTrace, { ...options, trace }),
    query: (sql, options) => queryTable(session, sql, options),
    batches: (sql, options) => queryBatches(session, sql, options),
    registerAnalyzer: (analyzer) => session.registerAnalyzer(analyzer),
    Copilot: copilotIn(session),
    replay: (result) => session.resultOf(result)?.replay ?? null,
    close: () => session.close(),
  };
}

export function createApi(session: Session): Pccx {
  return { ...commandFunctions(session), ...extras(session) };
}

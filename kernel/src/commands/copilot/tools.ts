/**
 * The commands that a model may call. It chooses only the options named here; the trace and the
 * design are the user's, so no input of a tool is a path.
 */
import { z } from 'zod';
import type { Tool } from '../../copilot/ask/conversation.js';
import { checkReadOnly } from '../../copilot/ask/read-only-sql.js';
import { STRATEGIES } from '../../copilot/strategies.js';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { stringifyJson } from '../../io/json.js';
import { blocksToText } from '../../render/view/text.js';
import type { Database } from '../../trace/database/database.js';
import { runQuery } from '../../trace/query.js';
import { analyzeCommand } from '../analyze.js';
import type { Command } from '../command.js';
import { invoke } from '../invoke.js';
import { type GivenOptions, optionsOf } from '../options.js';
import { replayLine } from '../replay.js';
import { showCommand } from '../show.js';
import { sqlCommand } from '../sql.js';
import { explainCommand, fixCommand } from './offline.js';
import { askedAboutOptions, type AskOptions } from './options.js';

const MAX_ROWS = 100;
const QUERY_SECONDS = 30;

function commandTool(
  command: Command,
  input: z.ZodType<GivenOptions>,
  options: AskOptions,
  context: Context,
): Tool<GivenOptions> {
  const given = (chosen: GivenOptions): GivenOptions => ({
    ...optionsOf(command.options, optionsOf(askedAboutOptions, options)),
    ...chosen,
  });
  return {
    name: command.name.replace('copilot ', ''),
    description: command.summary,
    input,
    replay: (chosen) => replayLine(command, given(chosen)),
    async run(chosen) {
      const outcome = await invoke(command, given(chosen), context);
      const view = outcome.kind === 'value' ? await outcome.view() : [];
      // Diagnostics quote lines of source, which a question does not send.
      return blocksToText(view.filter(({ type }) => type !== 'diagnostics'));
    },
  };
}

/** `database` must be confined. */
export function sqlTool(
  database: Database,
  tables: readonly string[],
  options: AskOptions,
  context: Context,
): Tool<GivenOptions> {
  const input = z.strictObject({ query: z.string() });
  return {
    ...commandTool(sqlCommand, input, options, context),
    description: `Run one SELECT, in the dialect of DuckDB, on the listed tables. It gives up to ${MAX_ROWS} rows, so aggregate.`,
    async run({ query }) {
      const timeout = AbortSignal.timeout(QUERY_SECONDS * 1000);
      const limited = database.withSignal(AbortSignal.any([context.signal, timeout]));
      try {
        await checkReadOnly(limited, String(query), tables);
        return stringifyJson(await runQuery(limited, String(query), MAX_ROWS));
      } catch (cause) {
        if (!timeout.aborted) throw cause;
        throw new UserError(`The query was stopped after ${QUERY_SECONDS} seconds.`, { cause });
      }
    },
  };
}

export function commandTools(
  hasDesign: boolean,
  options: AskOptions,
  context: Context,
): Tool<GivenOptions>[] {
  const tool = (
    command: Command,
    shape: Record<string, z.ZodType<string | string[]>>,
  ): Tool<GivenOptions> => commandTool(command, z.strictObject(shape), options, context);
  const id = z.string().describe("An analyzer's id, as in the summary");
  return [
    ...(options.trace.length > 0 ? [tool(analyzeCommand, { only: z.array(id).min(1) })] : []),
    ...(hasDesign ? [tool(showCommand, { name: z.string().describe("A module's name") })] : []),
    tool(explainCommand, { id }),
    tool(fixCommand, { text: z.enum(STRATEGIES.map(({ slug }) => slug)) }),
  ];
}

import type { AskEvent } from '../../../../schemas/copilot.js';
import type { Design } from '../../../../schemas/design.js';
import { converse, firstRequest } from '../../copilot/ask/conversation.js';
import { ModelClient } from '../../copilot/model/client.js';
import { previewRequest } from '../../copilot/model/preview.js';
import { loadModelSettings } from '../../copilot/model/settings.js';
import { describeUsage, estimateTokens } from '../../copilot/model/tokens.js';
import type { Context } from '../../io/context.js';
import { UsageError } from '../../io/errors.js';
import { count } from '../../io/words.js';
import { ingest } from '../../rtl/ingest.js';
import type { Database } from '../../trace/database/database.js';
import { openDatabase } from '../../trace/database/duckdb.js';
import { openTrace } from '../../trace/open.js';
import { hasDesign } from '../sql/database.js';
import { DESIGN_TABLES, loadDesignTables } from '../sql/design-tables.js';
import { investigate } from './findings.js';
import type { AskOptions } from './options.js';
import { commandTools, sqlTool } from './tools.js';

const DEFAULT_TURNS = 8;

function turnsOf({ earlier, question }: AskOptions): string[] {
  if (earlier.length % 2 === 1)
    throw new UsageError('Give --earlier in pairs: a question, and then its answer.');
  const turns = [...earlier, question.join(' ')];
  if (turns.some((text) => text.trim() === ''))
    throw new UsageError('The question is empty. Ask something.');
  return turns;
}

/** Adds the design's tables, shuts the database off from all other files, and lists its tables. */
async function confine(
  database: Database,
  design: Design | null,
  folders: readonly string[],
): Promise<{ name: string; columns: string }[]> {
  if (design) await loadDesignTables(database, design, Object.keys(DESIGN_TABLES));
  await database.confine(folders);
  return database.rows(`
    SELECT table_name AS name, string_agg(column_name, ', ' ORDER BY column_index) AS columns
    FROM duckdb_columns() WHERE NOT internal GROUP BY ALL ORDER BY name`);
}

async function* answer(options: AskOptions, context: Context): AsyncGenerator<AskEvent> {
  const turns = turnsOf(options);
  const settings = await loadModelSettings(options, context.cwd);
  const maxTurns = options.maxTurns ?? settings.config.max_turns ?? DEFAULT_TURNS;
  const client = options.dryRun ? null : await ModelClient.open(settings, options.yes, context);
  const { summary } = await investigate({ ...options, only: [], maxRows: undefined }, context);
  const design = (await hasDesign(options, context.cwd)) ? await ingest(options, context) : null;
  const trace = options.trace.length > 0 ? await openTrace(options.trace, options, context) : null;
  const database = trace?.database ?? (await openDatabase(context));
  try {
    const listed = await confine(database, design, trace ? [trace.folder] : []);
    const names = listed.map(({ name }) => name);
    const tools = [
      ...(names.length > 0 ? [sqlTool(database, names, options, context)] : []),
      ...commandTools(design !== null, options, context),
    ];
    const tables = listed.map(({ name, columns }) => `${name}(${columns})`);
    if (trace?.unit) tables.push(`Times are in the unit "${trace.unit}".`);
    const request = firstRequest(turns, { summary, design, tables, tools }, settings.model);
    context.note(
      `The first request is about ${count(estimateTokens(request), 'token')}. The budget is ${count(settings.budget, 'token')}.`,
    );
    if (client) yield* converse(request, tools, maxTurns, client);
    else yield { type: 'text', text: previewRequest(request, settings.address) };
    yield { type: 'text', text: '\n' };
  } finally {
    if (client?.usage.requests) context.note(describeUsage(client.usage));
    await (trace ?? database).close();
  }
}

export async function* ask(options: AskOptions, context: Context): AsyncGenerator<string> {
  let last = '\n';
  for await (const event of answer(options, context)) {
    const lineEnd = last.endsWith('\n') ? '' : '\n';
    if (options.format === 'jsonl') yield `${JSON.stringify(event)}\n`;
    else yield (last = event.type === 'text' ? event.text : `${lineEnd}$ ${event.replay}\n`);
  }
}

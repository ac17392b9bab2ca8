import { formatBytes } from '../io/sizes.js';
import { sumOf } from '../io/totals.js';
import { count } from '../io/words.js';
import { valueCommand } from './command.js';

export const cacheCommands = [
  valueCommand({
    name: 'cache',
    summary: 'List what the cache holds',
    options: {},
    async run(_options, context) {
      const { cacheAreas } = await import('../io/cache-folder.js');
      const { cachedTraces, cacheLimit } = await import('../trace/cache.js');
      const { cacheFolder, relativePath } = await import('../io/paths.js');
      return {
        schemaVersion: 1,
        folder: cacheFolder(),
        traceLimitBytes: await cacheLimit(context.cwd),
        areas: await cacheAreas(),
        traces: (await cachedTraces()).map((trace) => ({
          ...trace,
          sources: trace.sources.map((source) => relativePath(context.cwd, source)),
        })),
      };
    },
    view({ folder, traceLimitBytes, areas, traces }) {
      const total = formatBytes(sumOf(areas, ({ bytes }) => bytes));
      const sourceText = ([first = '(unfinished)', ...others]: string[]): string =>
        others.length > 0 ? `${first} and ${others.length} more` : first;
      const tables = [
        {
          columns: ['area', 'files', 'size'],
          rows: areas.map(({ area, files, bytes }) => [area, files, formatBytes(bytes)]),
        },
        {
          columns: ['trace, last used first', 'size', 'source'],
          rows: traces.map(({ id, bytes, sources }) => [
            id,
            formatBytes(bytes),
            sourceText(sources),
          ]),
        },
      ];
      return [
        {
          type: 'text',
          text: `${folder} holds ${total}. Traces may take ${formatBytes(traceLimitBytes)}.`,
        },
        ...tables
          .filter(({ rows }) => rows.length > 0)
          .map((table) => ({ type: 'table' as const, ...table })),
      ];
    },
  }),

  valueCommand({
    name: 'cache clear',
    summary: 'Empty the cache, or remove some areas or traces from it',
    options: {
      entries: {
        type: 'string',
        positional: true,
        many: true,
        placeholder: 'AREA|TRACE',
        help: 'An area, or the id or source of a trace, as "pccx cache" lists them; by default all',
      },
    },
    async run({ entries }, context) {
      const { clearCache } = await import('../io/cache-folder.js');
      const { sourcesToIds } = await import('../trace/cache.js');
      return { schemaVersion: 1, ...(await clearCache(await sourcesToIds(entries, context.cwd))) };
    },
    view: ({ files, bytes, kept }) => [
      { type: 'text', text: `Removed ${count(files, 'file')} (${formatBytes(bytes)}).` },
      ...(kept.length > 0
        ? [{ type: 'text' as const, text: `Left what pccx did not write, in ${kept.join(', ')}.` }]
        : []),
    ],
  }),
] as const;

import { formatBytes } from '../../io/sizes.js';
import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import type { Analyzer } from '../analyzer.js';
import { barChart } from '../charts.js';

type Total = Record<'instructions' | 'calls' | 'bytes', number> & {
  operation: string;
  doubt: string | null;
};

export const hloCollectives: Analyzer = {
  id: 'hlo_collectives',
  title: 'Collectives in HLO',
  description: 'The collectives of an XLA module and their bytes in one step, through loops',
  basis: 'measured',
  needs: 'HLO text',
  appliesTo: (trace) => trace.tables.includes('hlo_collectives'),
  compare: { metrics: { bytes_per_step: 'lower' } },

  async run(input) {
    const { parts, database } = input.trace;
    const dumps = parts.filter(({ format }) => format === 'hlo');
    // A dump folder has each module at several stages. Only the last is what runs.
    const optimised = dumps.filter(({ source }) => source.includes('after_optimizations'));
    const chosen = (optimised.length > 0 ? optimised : dumps).map(({ part }) => part);
    const modules = await database.rows<{
      part: number;
      source: string;
      calls: number;
      bytes: number;
    }>(`
      SELECT part, source, sum(calls) AS calls, sum(calls * bytes) AS bytes
      FROM hlo_collectives JOIN parts USING (part) WHERE part IN (${chosen.join(', ')})
      GROUP BY part, source ORDER BY 4 DESC, part`);
    const [main] = modules;
    if (!main) {
      const summary = `No collectives in ${count(chosen.length, 'module')}.`;
      return { summary, metrics: { calls_per_step: 0, bytes_per_step: 0 } };
    }
    const rows = `(FROM hlo_collectives WHERE part = ${main.part})`;
    const operations = await database.rows<Total>(`
      SELECT operation, count(*) AS instructions, sum(calls) AS calls,
        coalesce(sum(calls * bytes), 0) AS bytes,
        min(coalesce(doubt, if(bytes IS NULL, 'unknown size', NULL))) AS doubt
      FROM ${rows} GROUP BY operation ORDER BY 4 DESC, operation`);
    const bytes = sumOf(operations, (total) => total.bytes);
    const doubts = [...new Set(operations.flatMap(({ doubt }) => doubt ?? []))];
    const name = parts[main.part]!.labels.module;
    const sentences = [
      `${name} has ${count(main.calls, 'collective')} of ${formatBytes(bytes)} in a step, most of it in ${operations[0]!.operation}.`,
      doubts.length > 0 && `That is not exact (${doubts.join(', ')}): such code is counted once.`,
      modules.length > 1 && `It moves the most of ${modules.length} modules with collectives.`,
    ];
    return {
      severity: doubts.length > 0 ? 'warning' : 'info',
      summary: sentences.filter(Boolean).join(' '),
      metrics: {
        module: name,
        calls_per_step: main.calls,
        bytes_per_step: bytes,
        exact: doubts.length === 0,
      },
      tables: {
        operations,
        instructions: await input.table(`
          SELECT * EXCLUDE (part), calls * bytes AS bytes_per_step FROM ${rows}
          ORDER BY bytes_per_step DESC, computation, name`),
        ...(modules.length > 1 && { modules }),
      },
      charts: [
        barChart(
          'Bytes in a step',
          operations,
          { field: 'operation', title: null },
          { field: 'bytes', title: 'Bytes', axis: { format: '~s' } },
        ),
      ],
    };
  },
};

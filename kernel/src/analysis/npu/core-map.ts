import type { Assumption } from '../../../../schemas/finding.js';
import { count } from '../../io/words.js';
import { type AnalysisInput, type Outcome, unavailable } from '../analyzer.js';
import { everyCore, totals } from './scans.js';

export type Group = { id: number; cores: number; cycles: number; share: number };

interface CoreMap {
  /** The setting, such as `moe_sparsity.experts`. */
  key: string;
  /** What a core is mapped to, such as `expert`. */
  noun: string;
  /** By core. */
  ids: readonly number[] | undefined;
  column: 'mac_cycles' | 'dma_cycles';
}

/** Adds up the cores' cycles by a map that only the user can give, or says what is missing. */
export async function groupCores(
  input: AnalysisInput,
  { key, noun, ids, column }: CoreMap,
): Promise<{ groups: Group[]; assumptions: Assumption[] } | Outcome> {
  if (!ids)
    return unavailable(`events name no ${noun}. Give each core's with --set ${key}=[0,1,...]`);
  const found = await input.shared(totals);
  if (ids.length < found.cores) {
    return unavailable(
      `${key} covers ${count(ids.length, 'core')}, but the trace has ${found.cores}`,
    );
  }
  const groups = await input.trace.database.rows<Group>(`
    SELECT id, count(*) AS cores, coalesce(sum(${column}), 0) AS cycles, cycles / sum(cycles) OVER () AS share
    FROM (SELECT unnest([${ids.join()}]) AS id, unnest(range(${ids.length})) AS core)
    LEFT JOIN ${everyCore(found)} USING (core) GROUP BY id ORDER BY id`);
  if (groups.every(({ cycles }) => cycles === 0)) {
    return unavailable(`the trace has no ${column === 'mac_cycles' ? 'MAC' : 'DMA'} time`);
  }
  return { groups, assumptions: [{ name: key, value: ids.join(), source: 'user' }] };
}

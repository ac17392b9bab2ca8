import type { DataRow } from '../../../../schemas/finding.js';
import type { AnalysisInput, Analyzer, Outcome } from '../analyzer.js';
import { figure } from '../phrases.js';
import { gpuHeader, type Member, membersOf, WHO } from './runs.js';

/** A chart shows no more ranks or devices than this. */
export const CHARTED_LANES = 64;

interface Declaration extends Omit<Analyzer, 'run' | 'basis'> {
  run(input: AnalysisInput, members: Member[]): Promise<Outcome>;
}

/** Leaves `columns` out of every table. */
export function withoutColumns(outcome: Outcome, columns: readonly string[]): Outcome {
  const trim = (rows: DataRow[]): DataRow[] =>
    rows.map((row) =>
      Object.fromEntries(Object.entries(row).filter(([key]) => !columns.includes(key))),
    );
  const tables = Object.entries(outcome.tables ?? {}).map(([name, table]) => [
    name,
    Array.isArray(table) ? trim(table) : { ...table, rows: trim(table.rows) },
  ]);
  return { ...outcome, tables: Object.fromEntries(tables) as Outcome['tables'] };
}

/** An analyzer of GPU work. Its tables name a configuration, capture or node only where there is one. */
export function gpuAnalyzer(declaration: Declaration): Analyzer {
  return {
    basis: 'measured',
    needs: 'GPU kernels, copies or fills',
    appliesTo: (trace) => trace.parts.some(gpuHeader),
    ...declaration,
    async run(input) {
      const members = membersOf(input.trace);
      const unused = (['config', 'capture', 'node'] as const).filter((key) =>
        members.every((member) => !member[key]),
      );
      return withoutColumns(await declaration.run(input, members), ['part', ...unused]);
    },
  };
}

/** The columns within which kernels, ops and GEMMs are summed. */
export function scopeOf({ config }: AnalysisInput): string {
  return config.by_rank ? WHO : 'config';
}

/** Milliseconds in the unit that reads best. */
export function timeText(milliseconds: number): string {
  if (milliseconds >= 1000) return `${figure(milliseconds / 1000)} s`;
  return milliseconds >= 1 ? `${figure(milliseconds)} ms` : `${figure(milliseconds * 1000)} µs`;
}

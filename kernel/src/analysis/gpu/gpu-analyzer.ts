import { type AnalysisInput, type Analyzer, type Outcome, withoutColumns } from '../analyzer.js';
import { gpuHeader, type Member, membersOf, WHO } from './runs.js';

/** A chart shows no more ranks or devices than this. */
export const CHARTED_LANES = 64;

interface Declaration extends Omit<Analyzer, 'run' | 'basis'> {
  run(input: AnalysisInput, members: Member[]): Promise<Outcome>;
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

import type { Severity } from '../../../../schemas/diagnostic.js';
import type { Assumption, DataRow } from '../../../../schemas/finding.js';
import { type AnalysisInput, type Analyzer, type Outcome, unavailable } from '../analyzer.js';
import { type Run, runOf } from './scans.js';

export const NPU_TRACE: Pick<Analyzer, 'needs' | 'appliesTo'> = {
  needs: 'events of NPU cores',
  appliesTo: (trace) => trace.parts.some(({ npu }) => npu !== null),
};

interface Declaration extends Omit<Analyzer, 'run'> {
  /** Metrics that hold for a run with no events or no length. */
  whenEmpty?: DataRow;
  /** Called only with events and a length above 0. */
  run(input: AnalysisInput, run: Run): Promise<Outcome>;
}

/** An analyzer of NPU events. It deals with empty traces and those without real timing. */
export function npuAnalyzer(declaration: Declaration): Analyzer {
  const { whenEmpty, ...rest } = declaration;
  return {
    ...NPU_TRACE,
    ...rest,
    async run(input) {
      const found = await input.shared(runOf);
      if (found.cores === 0 || found.length === 0) {
        const lack = found.cores === 0 ? 'the trace has no events' : 'the trace lasts 0 cycles';
        return { ...unavailable(lack), metrics: whenEmpty };
      }
      const outcome = await declaration.run(input, found);
      if (input.trace.parts.every(({ npu }) => npu?.hasRealTiming ?? true)) return outcome;
      return {
        ...outcome,
        severity: 'info',
        summary: `No real timing in this trace. ${outcome.summary}`,
      };
    },
  };
}

const VERDICTS = {
  'DMA SATURATED': 'info',
  'DMA STARVED': 'info',
  'THERMAL-BOUND': 'warning',
  'PREFILL-BOUND': 'warning',
  'DECODE-BOUND': 'warning',
  'SWAP-E2B': 'warning',
  'HBM-SPILL': 'error',
  'AI-COLLAPSE': 'error',
  'OVERHEAD-BOUND': 'error',
  'OVER-SPARSE': 'error',
  'TILE-BOUND': 'error',
  'PORT-STARVED': 'error',
} as const satisfies Record<string, Severity>;

/** A summary that begins with its verdict, if there is one, and the severity that goes with it. */
export function judged(
  verdict: keyof typeof VERDICTS | false,
  text: string,
): Pick<Outcome, 'summary' | 'severity'> {
  return verdict
    ? { summary: `${verdict}: ${text}`, severity: VERDICTS[verdict] }
    : { summary: text };
}

/** A projection passes a verdict only on inputs that the user gave. */
export function projected(
  verdict: keyof typeof VERDICTS | false,
  text: string,
  assumptions: Assumption[],
): Pick<Outcome, 'summary' | 'severity' | 'assumptions'> {
  const sources = assumptions.map(({ source }) => source);
  const caveat = sources.includes('user')
    ? 'Partly on default assumptions'
    : 'On default assumptions';
  return {
    ...(sources.includes('default') ? { summary: `${caveat}: ${text}` } : judged(verdict, text)),
    assumptions,
  };
}

/** Lists values of the hardware model that a finding rests on. */
export function fromHardware(values: Record<string, number | string>): Assumption[] {
  return Object.entries(values).map(([name, value]) => ({ name, value, source: 'hardware' }));
}

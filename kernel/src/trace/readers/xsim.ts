import { UserError } from '../../io/errors.js';
import { LIMITS, limitText } from '../../io/limits.js';
import { count } from '../../io/words.js';
import { eventProblem, NpuSink } from './npu-sink.js';
import type { Source, TraceReader } from './reader.js';
import { lineBatches } from './text.js';

const VERDICT_LINE = /^[ \t]*(PASS|FAIL):(.*)$/m;
const XSIM_BANNER = /^[#*\s]*xsim v20\d\d|^Vivado Simulator/m;
const DRAIN_EVERY = 1 << 16;

interface Verdict {
  result: string;
  cycles: number;
  errors: number;
}

function wholeNumber(word: string | undefined): number | undefined {
  return /^\d+$/.test(word ?? '') ? Number(word) : undefined;
}

function parseVerdict(result: string, rest: string, place: string): Verdict {
  const words = rest.trim().split(/\s+/);
  const first = wholeNumber(words[0]);
  const over = words.includes('over') ? wholeNumber(words[words.indexOf('over') + 1]) : undefined;
  if (result === 'PASS' && first === undefined) {
    throw new UserError(
      `${place}: "PASS:" is not followed by a number. Print "PASS: N cycles" in the testbench.`,
    );
  }
  const [cycles = 0, errors = 0] = result === 'PASS' ? [first] : [over, first];
  if (Math.max(cycles, errors) > LIMITS.xsimCycles) {
    throw new UserError(
      `${place}: the count is above the limit of ${limitText('xsimCycles')}. Dump a VCD or a CSV of spans instead.`,
    );
  }
  return { result, cycles, errors };
}

async function findVerdict(source: Source): Promise<Verdict> {
  let line = 0;
  for await (const lines of lineBatches(source)) {
    for (const text of lines) {
      line++;
      const [, result, rest = ''] = VERDICT_LINE.exec(text) ?? [];
      if (result) return parseVerdict(result, rest, `${source.path}:${line}`);
    }
  }
  throw new UserError(
    `${source.path}: none of its ${line} lines begins with "PASS:" or "FAIL:". Check that the simulation finished.`,
  );
}

/** pccx-lab's bridge: one MAC event for each cycle of the verdict, and one stall for each error. */
export const xsimReader: TraceReader = {
  format: 'xsim-log',
  description: 'xsim logs with a PASS: or FAIL: line',
  revision: 1,
  detect: ({ text }) => VERDICT_LINE.test(text) || XSIM_BANNER.test(text),

  async read(source, part, options) {
    const { coreId = 0, testbench = 'unspecified' } = options;
    const problem = coreId < 0 ? 'it is negative' : eventProblem(coreId, 0, 0);
    if (problem) throw new UserError(`--core-id: ${problem}. Give a core from 0 up.`);
    const { result, cycles, errors } = await findVerdict(source);
    const sink = new NpuSink(part);
    for (let cycle = 0; cycle < Math.max(cycles, errors); cycle++) {
      if (cycle < cycles) sink.add(coreId, 'MAC_COMPUTE', cycle, 1);
      if (cycle < errors) sink.add(coreId, 'SYSTOLIC_STALL', cycle, 1);
      if (cycle % DRAIN_EVERY === 0) await part.drain();
    }
    if (result === 'FAIL')
      part.report(
        'warning',
        'testbench-failed',
        `The testbench failed, with ${count(errors, 'error')} counted.`,
      );
    part.describe({
      attributes: {
        producer: `xsim-bridge v0.1 (${testbench}: ${result})`,
        verdict: result,
        errors,
      },
    });
    await sink.finish(
      {
        totalCycles: Math.max(cycles, 1),
        cores: 1,
        clockMhz: 1000,
        macRows: 32,
        macCols: 32,
        hasRealTiming: false,
      },
      options,
    );
  },
};

import { chain, type Content, list, repeat, type Run, spansOf, type Trials } from './trial.js';

function vcd(declarations: Content, changes: Content = '#0\n#1\n'): Content {
  return chain(
    '$timescale 1ns $end\n$scope module m $end\n',
    declarations,
    '$upscope $end\n$enddefinitions $end\n',
    changes,
  );
}

/** `values` gives the changes before each rising edge of `clk`. */
function clocked(
  signals: Record<string, number>,
  cycles: number,
  values: (cycle: number) => string,
): Content {
  const variables = Object.entries({ clk: 1, ...signals }).map(
    ([name, width]) => `$var wire ${width} ${name} ${name} $end\n`,
  );
  return vcd(
    variables,
    repeat(cycles, (cycle) => `#${2 * cycle}\n0clk\n${values(cycle)}\n#${2 * cycle + 1}\n1clk\n`),
  );
}

const info = (trace: Content): Run => ({ command: 'trace info a.vcd', files: { 'a.vcd': trace } });
const query = (sql: string, trace: Content): Run => ({
  command: ['sql', '--trace', 'a.vcd', '--raw', '--json', sql],
  files: { 'a.vcd': trace },
});

const TWO_STATES = `module m (input clk, go);
  enum logic [15:0] {A, B} q;
  always_ff @(posedge clk) case (q) A: if (go) q <= B; B: q <= A; endcase
endmodule`;
const READ_CHANNELS = { arvalid: 1, arready: 1, arlen: 8, rvalid: 1, rready: 1, rlast: 1 };

export const WAVEFORM_TRIALS: Trials = {
  'io/limits.ts vcdVariables': {
    run: (variables) =>
      info(vcd(repeat(variables, (at) => `$var wire 1 ${at.toString(36)} s${at} $end\n`))),
    past: /more variables than the limit/,
  },
  'io/limits.ts vcdScopeDepth': {
    run: (depth) =>
      info(
        vcd(
          `${'$scope module inner $end\n'.repeat(depth - 1)}$var wire 1 ! a $end\n${'$upscope $end\n'.repeat(depth - 1)}`,
        ),
      ),
    past: /deeper than the limit/,
  },
  'io/limits.ts vcdKeywordWords': {
    run: (words) => info(vcd(`$comment ${'word '.repeat(words)}$end\n$var wire 1 ! a $end\n`)),
    past: /\$end/,
  },
  'io/limits.ts vcdValueBytes': {
    run: (bits) => info(vcd(`$var wire ${bits} ! a $end\n`, `#0\nb${'1'.repeat(bits)} !\n#1\n`)),
    past: /limit of 16 MiB/,
    margin: 0.1,
  },
  'io/limits.ts vcdJoinedBits': {
    run: (bits) =>
      query(
        'SELECT max(width) AS widest FROM signals',
        vcd(list(bits, (at) => `$var wire 1 b${at} a [${bits - 1 - at}] $end\n`)),
      ),
    past: /"widest":1\b/,
  },
  'io/limits.ts openBursts': {
    run: (bursts) =>
      query(
        'SELECT count(*) FILTER (NOT complete) AS incomplete FROM bus_transactions',
        clocked(READ_CHANNELS, 2 * bursts + 1, (cycle) => {
          const [asks, answers] = [
            Number(cycle < bursts),
            Number(cycle >= bursts && cycle < 2 * bursts),
          ];
          return `${asks}arvalid 1arready b0 arlen ${answers}rvalid 1rready 1rlast`;
        }),
      ),
    past: /"incomplete":1\b/,
  },
  'io/limits.ts strayStates': {
    run: (strays) => ({
      command: 'coverage m.sv --trace a.vcd --json',
      files: {
        'm.sv': TWO_STATES,
        'a.vcd': clocked({ go: 1, q: 16 }, strays + 2, (cycle) => `1go b${cycle.toString(2)} q`),
      },
    }),
    past: /"unknownCycles":1\b/,
    hasErrors: true,
  },
  'io/limits.ts vcdExportSignals': {
    run: (signals) => ({
      command: 'trace export a.csv -o a.vcd',
      files: { 'a.csv': spansOf(signals, (core) => `${core},MAC_COMPUTE,${core},5`) },
    }),
    past: /limit of 100,000 VCD signals/,
  },
};

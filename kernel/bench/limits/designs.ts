import { fill, list, repeat, type Run, type Trials } from './trial.js';

const ingest = (source: string): Run => ({
  command: 'ingest a.sv --json',
  files: { 'a.sv': source },
});
const inModule = (items: string): Run => ingest(`module m;\n${items}\nendmodule\n`);

const IS_NULL = /"name":"V",[^}]*\}?[^}]*"value":null/;
const TOO_MUCH_TEXT = /32 MiB/;
const TOO_MANY_PATHS = /too many paths/;

function counter(index: number): string {
  return `module m${index} (input clk, rst, output logic [7:0] q);
  always_ff @(posedge clk) if (rst) q <= 0; else q <= q + 1;
endmodule\n`;
}

/** A machine whose arm for each state is `arm(state)`. */
export function machine(
  states: number,
  arm: (state: number) => string,
  tasks: string = '',
): string {
  return `module m (input clk, rst, input [9999:0] go);
  typedef enum { ${list(states, (state) => `S${state}`, ', ')} } state_e;
  state_e q;
  ${tasks}
  always_ff @(posedge clk) if (rst) q <= S0; else case (q)
    ${list(states, (state) => `S${state}: begin ${arm(state)} end`, '\n')}
  endcase
endmodule\n`;
}

/** Each arm takes about `steps`: its guard's decision diagram doubles with every pair of inputs. */
function tangled(steps: number, states: number): string {
  const pairs = Math.round(Math.log2(steps / 50));
  const all = list(pairs, (at) => `go[${at}]`, ' && ');
  const anyPair = list(pairs, (at) => `go[${at}] && go[${pairs + at}]`, ' || ');
  return machine(
    states,
    (state) => `if (${all}) q <= S0; else if (${anyPair}) q <= S${(state + 1) % states};`,
  );
}

export const DESIGN_TRIALS: Trials = {
  'rtl/limits.ts fileBytes': {
    run: (bytes) => ingest(fill(bytes, counter)),
    past: /limit of 4 MiB/,
  },
  'rtl/limits.ts files': {
    run: (files) => ({
      command: 'ingest rtl',
      files: Object.fromEntries(
        [...repeat(files - 1, String)].map((at) => [`rtl/m${at}.sv`, `module m${at}; endmodule\n`]),
      ),
    }),
    past: /limit of 50,?000 files/,
  },
  'rtl/limits.ts expandedCharacters': {
    run(bytes) {
      const body = ' + 1'.repeat(2 ** 12);
      const uses = list(Math.round(bytes / body.length), (at) => `assign w[${at}] = 0 \`BODY;\n`);
      return inModule(`\`define BODY ${body}\n${uses}`);
    },
    past: TOO_MUCH_TEXT,
    margin: 0.03,
  },
  'rtl/limits.ts expansionCost': {
    run: (cost) => inModule(`\`define NOTHING\n${'`NOTHING\n'.repeat(cost * 512)}`),
    past: TOO_MUCH_TEXT,
    margin: 0.05,
  },
  'rtl/limits.ts macroNesting': {
    run: (depth) =>
      inModule(
        `\`define M0 1\n${list(depth - 1, (at) => `\`define M${at + 1} \`M${at}\n`)}wire w = \`M${depth - 1};`,
      ),
    past: /nested more than the limit/,
  },
  'rtl/limits.ts valueWidth': {
    run: (bits) => inModule(`localparam logic [${bits - 1}:0] V = '1;`),
    past: IS_NULL,
  },
  'rtl/limits.ts functionSteps': {
    run: (steps) =>
      inModule(
        `function int f(); f = 0; for (int i = 2; i < ${steps}; i++) f += 1; endfunction\nlocalparam V = f();`,
      ),
    past: IS_NULL,
  },
  'rtl/limits.ts callDepth': {
    run: (depth) =>
      inModule(
        `function automatic int f(int n); return n > 1 ? f(n - 1) : 0; endfunction\nlocalparam V = f(${depth});`,
      ),
    past: IS_NULL,
  },
  'rtl/limits.ts generateCopies': {
    run: (copies) => inModule(`for (genvar i = 0; i < ${copies}; i++) leaf u (.a(w[i]));`),
    past: /"count":null/,
  },
  'rtl/limits.ts hierarchyDepth': {
    run: (depth) => ({
      command: 'docs emit a.sv -o out',
      files: { 'a.sv': list(depth, (at) => `module m${at}; m${at + 1} u (), v (); endmodule\n`) },
    }),
    past: /deeper than the limit/,
  },
  'rtl/limits.ts states': {
    run: (states) =>
      ingest(machine(states, (state) => `if (go[${state}]) q <= S${(state + 1) % states};`)),
    past: /limit of 512 states/,
  },
  'rtl/limits.ts stateSteps': {
    run: (steps) => ingest(tangled(steps, 3)),
    past: TOO_MANY_PATHS,
    margin: 0.6,
  },
  'rtl/limits.ts machineSteps': {
    run: (steps) => ingest(tangled(200_000, Math.round(steps / 200_000))),
    past: TOO_MANY_PATHS,
    margin: 0.6,
  },
  'rtl/limits.ts inlineDepth': {
    run(depth) {
      const tasks = list(
        depth,
        (at) => `task t${at}; ${at > 0 ? `t${at - 1};` : 'q <= S0;'} endtask\n`,
      );
      return ingest(
        machine(
          3,
          (state) => (state < 2 ? `if (go[0]) q <= S${state + 1};` : `t${depth - 1};`),
          tasks,
        ),
      );
    },
    past: /"unresolved":\[\{/,
  },
  'rtl/registers/tags.ts MAX_REGISTER_WIDTH': {
    run: (bits) => ({
      command: 'registers show a.sv',
      files: {
        'a.sv': `/*!\n\\reg WIDE 0 rw width=${bits}\n${list(bits, (bit) => `\\field f${bit} [${bit}]\n`)}*/\nmodule m; endmodule`,
      },
    }),
    past: /above the limit of 1024/,
  },
};

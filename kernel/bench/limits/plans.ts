import { list, type Trials } from './trial.js';

function bandwidths(nodes: number): string {
  const row = (from: number): string =>
    list(nodes, (to) => String(from === to ? 0 : 10 + ((from * 31 + to * 17) % 89)), ',');
  return `${list(nodes, row, '\n')}\n`;
}

export const PLAN_TRIALS: Trials = {
  'io/limits.ts planGpus': {
    run: (gpus) => ({ command: `plan scale --gpus ${gpus} --batch ${gpus}` }),
    past: /^[^\n]*--gpus/,
  },
  'io/limits.ts planLayers': {
    run: (layers) => ({ command: `plan faults --layers ${layers} --nodes 2048` }),
    past: /^[^\n]*--layers/,
  },
  'io/limits.ts planNodes': {
    run: (nodes) => ({ command: `plan faults --nodes ${nodes} --pipeline 8` }),
    past: /^[^\n]*--nodes/,
  },
  'io/limits.ts planFailures': {
    run: (failures) => ({
      command: `plan faults --nodes 2048 --layers 1024 --failures ${failures}`,
    }),
    past: /^[^\n]*--failures/,
  },
  'io/limits.ts ringNodes': {
    run: (nodes) => ({ command: 'plan ring a.csv', files: { 'a.csv': bandwidths(nodes) } }),
    past: /2 to 256 rows/,
  },
  'io/limits.ts ringBytes': {
    run: (bytes) => ({
      command: 'plan ring a.csv',
      files: { 'a.csv': bandwidths(256).padEnd(bytes, '\n') },
    }),
    past: /limit of 4 MiB/,
  },
  'io/limits.ts planProcesses': {
    run: (processes) => ({
      command: `plan layout --shape 1000000000 --grid ${processes} --distribution 7`,
    }),
    past: /65,536 processes/,
  },
};

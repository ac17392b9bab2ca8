/** The kernel beside stock tslab: start-up, cells, a top-level loop; and how fast interrupts act. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { builtModule } from '../src/io/paths.js';
import { KernelProcess } from './kernel-client.js';
import { printTable } from './measure.js';

const RUNS = 3;
const LATER_CELLS = 30;
const LOOP = 'let sum = 0; for (let i = 0; i < 10_000_000; i++) sum += i; sum';
const KERNELS = {
  pccx: [builtModule('jupyter/main.js')],
  tslab: [createRequire(import.meta.url).resolve('tslab/bin/tslab'), 'kernel', '--config-path'],
};
const HANGS = {
  'Busy loop': 'for (;;);',
  'Pending await': 'await new Promise(() => {});',
  'Regular expression': "/(a+)+$/.test('a'.repeat(60) + '!');",
  Query: '%%sql\nSELECT count(*) FROM range(1000000000000) t(n) WHERE hash(n) = 1',
  Ingest: '%pccx ingest large --no-cache',
};

interface Timing {
  wall: number;
  cpu: number;
}

const folder = mkdtempSync(path.join(tmpdir(), 'pccx-bench-'));

async function timed(
  kernel: KernelProcess,
  work: () => Promise<unknown>,
  repeats: number = 1,
): Promise<Timing> {
  const [wall, cpu] = [performance.now(), kernel.cpuMilliseconds()];
  await work();
  return {
    wall: (performance.now() - wall) / repeats,
    cpu: (kernel.cpuMilliseconds() - cpu) / repeats,
  };
}

async function laterCells(kernel: KernelProcess): Promise<void> {
  for (let n = 0; n < LATER_CELLS; n++) {
    await kernel.execute(
      `const list${n} = [1, 2, ${n}].map((x) => ({ x, twice: double(x) })); list${n}.length`,
    );
  }
}

async function session(name: keyof typeof KERNELS): Promise<Record<string, Timing>> {
  const kernel = await KernelProcess.start(KERNELS[name], folder);
  try {
    const ready = await timed(kernel, () => kernel.request('shell', 'kernel_info_request'));
    const magic = await timed(
      kernel,
      async () => name === 'pccx' && kernel.execute('%pccx --version'),
    );
    return {
      'Start-up, to the first reply': ready,
      'Start-up and a first magic (tslab: start-up)': {
        wall: ready.wall + magic.wall,
        cpu: ready.cpu + magic.cpu,
      },
      'First TypeScript cell, sent at once': await timed(kernel, () =>
        kernel.execute('const double = (x: number) => 2 * x;'),
      ),
      [`A later cell (mean of ${LATER_CELLS})`]: await timed(
        kernel,
        () => laterCells(kernel),
        LATER_CELLS,
      ),
      'Top-level loop of 10 million steps': await timed(kernel, () => kernel.execute(LOOP)),
    };
  } finally {
    await kernel.stop();
  }
}

function medianOf(runs: Record<string, Timing>[], step: string, kind: keyof Timing): number {
  return runs.map((run) => run[step]?.[kind] ?? NaN).sort((a, b) => a - b)[RUNS >> 1] ?? NaN;
}

async function compare(): Promise<void> {
  const own: Record<string, Timing>[] = [];
  const peer: Record<string, Timing>[] = [];
  while (own.length < RUNS) {
    own.push(await session('pccx'));
    peer.push(await session('tslab'));
  }
  const rows = Object.keys(own[0] ?? {}).map((step) => [
    step,
    ...(['wall', 'cpu'] as const).flatMap((kind) => {
      const [ours, theirs] = [medianOf(own, step, kind), medianOf(peer, step, kind)];
      return [ours.toFixed(0), theirs.toFixed(0), (theirs / ours).toFixed(1)];
    }),
  ]);
  printTable(
    ['Step', 'pccx (ms)', 'tslab (ms)', 'Ratio', 'pccx CPU (ms)', 'tslab CPU (ms)', 'CPU ratio'],
    rows,
  );
}

async function interrupts(): Promise<void> {
  mkdirSync(path.join(folder, 'large'));
  for (let file = 0; file < 1000; file++) {
    const assigns = Array.from({ length: 300 }, (_, n) => `  wire w${n} = a ^ ${n};\n`).join('');
    writeFileSync(
      path.join(folder, `large/m${file}.sv`),
      `module m${file} (input a);\n${assigns}endmodule\n`,
    );
  }
  const kernel = await KernelProcess.start(KERNELS.pccx, folder);
  const rows: string[][] = [];
  try {
    await kernel.execute('0');
    for (const [name, code] of Object.entries(HANGS)) {
      const running = kernel.execute(code, 'error');
      await sleep(2000);
      const { wall } = await timed(kernel, () =>
        Promise.all([kernel.request('control', 'interrupt_request'), running]),
      );
      rows.push([name, wall.toFixed(0)]);
    }
  } finally {
    await kernel.stop();
  }
  printTable(['Interrupted', 'Until the reply (ms)'], rows);
}

try {
  await compare();
  await interrupts();
} finally {
  rmSync(folder, { recursive: true, force: true });
}

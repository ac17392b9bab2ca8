/**
 * Times `pccx ingest` beside a bare single-threaded tree-sitter parse of the same files.
 * Usage: node dist/kernel/bench/ingest.js PATH...
 */
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  measure,
  MEASUREMENT_COLUMNS,
  type Measurement,
  measurementCells,
  measurePccx,
  median,
  printTable,
} from './measure.js';

const RUNS = 3;

async function parseOnly(files: string[]): Promise<void> {
  const parser = await (await import('../src/rtl/syntax/grammar.js')).createParser();
  for (const file of files) parser.parse(readFileSync(file, 'utf8'))?.delete();
}

/** Works on a copy, since it edits files. */
async function compare(paths: string[], folder: string): Promise<void> {
  const { discover } = await import('../src/rtl/sources/discover.js');
  paths.forEach((each, index) =>
    cpSync(each, path.join(folder, 'design', String(index), path.basename(each)), {
      recursive: true,
    }),
  );
  const files = (await discover({ paths: ['design'] }, folder)).sources.map(({ file }) => file);
  const texts = new Map(files.map((file) => [file, readFileSync(file, 'latin1')]));
  const cache = path.join(folder, 'cache');
  const ingest = (): Promise<Measurement> =>
    measurePccx(['ingest', 'design', '--json'], {
      cwd: folder,
      env: { PCCX_CACHE_DIR: cache },
      statuses: [0, 1],
    });
  let edits = 0;
  const afterEditing = (end: string) => (): Promise<Measurement> => {
    const candidates = [...texts]
      .filter(([, text]) => text.includes(end))
      .sort(([, left], [, right]) => left.length - right.length);
    const [file, text] = candidates[candidates.length >> 1] ?? [...texts][0]!;
    writeFileSync(file, text.replace(end, `localparam Edit = ${++edits};\n${end}`), 'latin1');
    return ingest();
  };
  const cases: [string, () => Promise<Measurement>][] = [
    [
      'Bare parse, one thread',
      () => measure(process.execPath, [fileURLToPath(import.meta.url), '--parse-only', ...files]),
    ],
    [
      '`pccx ingest --json`, cold',
      () => {
        rmSync(cache, { recursive: true, force: true });
        return ingest();
      },
    ],
    ['Again, one module changed', afterEditing('endmodule')],
    ['Again, one package changed', afterEditing('endpackage')],
    ['Again, nothing changed', ingest],
  ];
  const rows: string[][] = [];
  for (const [label, run] of cases)
    rows.push([label, ...measurementCells(await median(RUNS, run))]);
  const lines = [...texts.values()].reduce((sum, text) => sum + text.split('\n').length - 1, 0);
  printTable(
    [`${files.length} files, ${lines.toLocaleString('en-US')} lines`, ...MEASUREMENT_COLUMNS],
    rows,
  );
}

const [first, ...rest] = process.argv.slice(2);
if (first === '--parse-only') await parseOnly(rest);
else if (first === undefined)
  throw new Error('Give the folders of a design, such as opentitan/hw/ip/*/rtl.');
else {
  const folder = mkdtempSync(path.join(tmpdir(), 'pccx-bench-'));
  await compare([first, ...rest], folder).finally(() =>
    rmSync(folder, { recursive: true, force: true }),
  );
}

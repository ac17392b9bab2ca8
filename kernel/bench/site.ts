// Usage: node dist/kernel/bench/site.js FOLDER... [-I DIR] [--cold-only]
// Times `docs emit` cold and `docs watch` after a save, beside the same tables as Markdown in Sphinx.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import type { Module } from '../../schemas/design.js';
import { createContext } from '../src/io/context.js';
import { builtModule } from '../src/io/paths.js';
import { ensureEnvironment } from '../src/io/python.js';
import { ingest } from '../src/rtl/ingest.js';
import {
  measure,
  MEASUREMENT_COLUMNS,
  measurementCells,
  measurePccx,
  printTable,
} from './measure.js';

const SAVES = 5;
/** Time for the watcher to start its next Sphinx, as there is between a person's saves. */
const PAUSE_MS = 4000;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    include: { type: 'string', short: 'I', multiple: true, default: [] },
    'cold-only': { type: 'boolean' },
  },
});

function markdownTable(
  title: string,
  columns: string[],
  rows: (string | number | null)[][],
): string {
  const line = (cells: (string | number | null)[]): string =>
    `| ${cells.map((cell) => String(cell ?? '').replace(/[|\n]/g, ' ')).join(' | ')} |`;
  return rows.length === 0
    ? ''
    : `## ${title}\n\n${[columns, columns.map(() => '---'), ...rows].map(line).join('\n')}\n\n`;
}

/** A module's tables, with no figures, in the form that a generator would naturally write. */
function plainPage({ name, parameters, ports, instances, fsms }: Module): string {
  return [
    `# ${name}\n\n`,
    markdownTable(
      'Parameters',
      ['Name', 'Type', 'Default', 'Description'],
      parameters.map((each) => [each.name, each.type, each.expression, each.description]),
    ),
    markdownTable(
      'Ports',
      ['Name', 'Direction', 'Width', 'Type', 'Description'],
      ports.map((each) => [each.name, each.direction, each.width, each.type, each.description]),
    ),
    markdownTable(
      'Transitions',
      ['From', 'To', 'Condition'],
      fsms.flatMap(({ transitions }) =>
        transitions.map(({ from, to, guard }) => [from, to, guard]),
      ),
    ),
    markdownTable(
      'Instances',
      ['Instance', 'Module'],
      instances.map((each) => [each.name, each.module]),
    ),
  ].join('');
}

function writePlainSite(folder: string, modules: Module[]): void {
  mkdirSync(folder);
  writeFileSync(
    path.join(folder, 'conf.py'),
    'extensions = ["myst_parser"]\nhtml_theme = "furo"\n',
  );
  writeFileSync(
    path.join(folder, 'index.md'),
    '# Design\n\n```{toctree}\n:glob:\n:maxdepth: 1\n\nm*\n```\n',
  );
  modules.forEach((module, position) =>
    writeFileSync(path.join(folder, `m${position}.md`), plainPage(module)),
  );
}

/** The median time from saving a comment until the server tells open pages to reload, with the new text there. */
async function secondsAfterSave(cwd: string, args: string[], module: Module): Promise<number> {
  const watcher = spawn(
    process.execPath,
    [builtModule('cli/pccx.js'), 'docs', 'watch', ...args, '--port', '0', '--json'],
    { cwd, stdio: ['ignore', 'pipe', 'ignore'] },
  );
  try {
    const [status] = (await once(createInterface(watcher.stdout), 'line')) as [string];
    const { url } = JSON.parse(status) as { url: string };
    const events = (await fetch(`${url}__pccx/events`)).body?.getReader();
    await events?.read();
    const file = path.join(cwd, module.file);
    const lines = readFileSync(file, 'utf8').split('\n');
    const times: number[] = [];
    for (let save = 0; save < SAVES; save++) {
      await sleep(PAUSE_MS);
      const words = `Saved comment number ${save}.`;
      const start = performance.now();
      writeFileSync(file, lines.toSpliced(module.line - 1, 0, `/// ${words}`).join('\n'));
      await events?.read();
      const page = await (await fetch(`${url}en/modules/${module.name}.html`)).text();
      times.push((performance.now() - start) / 1000);
      if (!page.includes(words))
        throw new Error(`The page of ${module.name} lacks the saved comment`);
    }
    await events?.cancel();
    return times.sort((left, right) => left - right)[SAVES >> 1] ?? NaN;
  } finally {
    watcher.kill();
    await once(watcher, 'exit');
  }
}

const cwd = mkdtempSync(path.join(tmpdir(), 'pccx-bench-'));
try {
  process.env.PCCX_CACHE_DIR = path.join(cwd, 'cache');
  // The save is made in a copy.
  const paths = positionals.map((input, position) => {
    cpSync(input, path.join(cwd, `design/part${position}`), { recursive: true });
    return `design/part${position}`;
  });
  const include = values.include.map((folder) => path.resolve(folder));
  const args = [...paths, ...include.flatMap((folder) => ['-I', folder]), '-o', 'site'];
  const python = await ensureEnvironment('site', createContext());
  const { modules } = await ingest({ paths, include, noCache: true }, createContext({ cwd }));

  const cold = await measurePccx(['docs', 'emit', ...args], { cwd, statuses: [0, 1] });
  const rows = [
    [`pccx, cold: ${modules.length} modules, figures, two languages`, ...measurementCells(cold)],
  ];
  const edited = modules[modules.length >> 1];
  if (!values['cold-only'] && edited) {
    rows.push([
      'pccx, from a saved comment to the reload',
      (await secondsAfterSave(cwd, args, edited)).toFixed(2),
      '',
      '',
    ]);
    writePlainSite(path.join(cwd, 'plain'), modules);
    rows.push([
      'Markdown tables through Sphinx: no figures, one language',
      ...measurementCells(
        await measure(python, ['-m', 'sphinx', '-q', 'plain', 'plain-html'], { cwd }),
      ),
    ]);
  }
  printTable(['Build', ...MEASUREMENT_COLUMNS], rows);
} finally {
  rmSync(cwd, { recursive: true, force: true });
}

/**
 * Compares port widths and parameter values with slang's, module by module.
 * Usage: node dist/kernel/bench/port-widths.js PATH... [-I DIR]...
 */
import path from 'node:path';
import { parseArgs } from 'node:util';
import { createContext } from '../src/io/context.js';
import { packageRoot } from '../src/io/paths.js';
import { runProgram } from '../src/io/process.js';
import { ensureRequirements } from '../src/io/python.js';
import { ingest } from '../src/rtl/ingest.js';
import { discover } from '../src/rtl/sources/discover.js';
import { printTable } from './measure.js';

interface Reference {
  name: string;
  file: string;
  ports: Record<string, number>;
  parameters: Record<string, string>;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { include: { type: 'string', short: 'I', multiple: true } },
});
const options = { paths: positionals, include: values.include };
const context = createContext();
const design = await ingest(options, context);
const { sources, headers, includes } = await discover(options, context.cwd);
const files = sources.map(({ file }) => file);
const folders = new Set([...includes, ...[...files, ...headers].map((file) => path.dirname(file))]);
const python = await ensureRequirements(
  path.join(packageRoot, 'kernel/test/support/tools.txt'),
  context,
);
const slang = await runProgram(python, [
  path.join(packageRoot, 'kernel/bench/port-widths.py'),
  ...files,
  ...[...folders].flatMap((folder) => ['-I', folder]),
]);
if (slang.status !== 0) throw new Error(slang.stderr);

const tallies = {
  ports: { equal: 0, unknown: 0, different: 0 },
  parameters: { equal: 0, unknown: 0, different: 0 },
};
let modules = 0;
for (const reference of JSON.parse(slang.stdout) as Reference[]) {
  const module = design.modules.find(
    ({ name, file }) => name === reference.name && path.resolve(file) === reference.file,
  );
  if (!module) continue;
  modules++;
  const own = {
    ports: new Map<string, unknown>(module.ports.map(({ name, width }) => [name, width])),
    parameters: new Map<string, unknown>(
      [...module.parameters, ...module.localparams].map(({ name, value }) => [name, value]),
    ),
  };
  for (const kind of ['ports', 'parameters'] as const) {
    for (const [name, expected] of Object.entries(reference[kind])) {
      const actual = own[kind].get(name);
      // pccx shows a string as text, where slang gives its bits.
      if (typeof actual === 'string' && actual.startsWith('"')) continue;
      const verdict = actual === expected ? 'equal' : actual === null ? 'unknown' : 'different';
      tallies[kind][verdict]++;
      if (verdict !== 'equal')
        console.error(`${module.name}.${name}: ${JSON.stringify(actual)}, slang ${expected}`);
    }
  }
}
printTable(
  [`${modules} modules`, 'Equal', 'Unknown to pccx', 'Different'],
  [
    ['Port widths', ...Object.values(tallies.ports)],
    ['Parameter values', ...Object.values(tallies.parameters)],
  ],
);

// Writes the files that are derived from the source. With --check it only says which are out of date.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { instance as graphviz } from '@viz-js/viz';
import { format, resolveConfig } from 'prettier';
import { z } from 'zod';
import { configBlocks } from './config-reference.js';
import { importBuilt, root } from './setup/index.js';

/** @type {typeof import('../kernel/src/commands/table.js')} */
const { commands } = await importBuilt('kernel/src/commands/table.js');
/** @type {typeof import('../kernel/src/commands/help.js')} */
const { optionHelp, optionSyntax, usageLine } = await importBuilt('kernel/src/commands/help.js');
/** @type {typeof import('../kernel/src/render/markdown.js')} */
const { codeSpan, escapeMarkdown, tableRow } = await importBuilt('kernel/src/render/markdown.js');

/** @typedef {import('../schemas/trace-tables.js').TableDefinition} TableDefinition */

const TABLE_MODULES = ['trace-tables', 'job-tables', 'edge-tables'];
const PARQUET_TYPES = {
  boolean: 'boolean',
  integer: 'int32',
  bigint: 'int64',
  double: 'double',
  label: 'string',
  text: 'string',
};

/** The contracts that other programs read or write: a file name, a module in schemas/, and its export. */
const CONTRACTS = [
  ['config', 'config/config', 'Config'],
  ['design', 'design', 'Design'],
  ['docstrings', 'docstrings', 'Docstrings'],
  ['state-coverage', 'coverage', 'Coverage'],
  ['isa', 'isa', 'Isa'],
  ['isa-toml', 'isa-toml', 'IsaToml'],
  ['api', 'api', 'Api'],
  ['api-toml', 'api-toml', 'ApiToml'],
  ['register-map', 'registers', 'RegisterMap'],
  ['store', 'store', 'StoreManifest'],
  ['store-part', 'store', 'PartManifest'],
  ['analysis', 'finding', 'Analysis'],
  ['comparison', 'finding', 'Comparison'],
  ['hardware-toml', 'hardware', 'HardwareFile'],
  ['devices-toml', 'gpu', 'DeviceTable'],
  ['proposal', 'copilot', 'Proposal'],
  ['view', 'view-model', 'ViewModel'],
  ['workbench-request', 'workbench', 'WorkbenchRequest'],
  ['workbench-reply', 'workbench', 'WorkbenchReply'],
];

/**
 * @param {import('../kernel/src/commands/command.js').Command} command
 * @returns {string}
 */
function commandSection(command) {
  const rows = Object.entries(command.options).map(([key, spec]) =>
    tableRow([codeSpan(optionSyntax(key, spec)), escapeMarkdown(optionHelp(spec))]),
  );
  const table = rows.length > 0 ? ['', '| Option | Meaning |', '| --- | --- |', ...rows] : [];
  return [
    `## ${command.name}`,
    '',
    `${escapeMarkdown(command.summary)}.`,
    '',
    '```text',
    usageLine(command),
    '```',
    ...table,
  ].join('\n');
}

/**
 * @param {string[]} blocks
 * @returns {Promise<string>}
 */
async function markdownPage(blocks) {
  return format(blocks.join('\n\n'), {
    ...(await resolveConfig(path.join(root, 'README.md'))),
    parser: 'markdown',
  });
}

/** @returns {Promise<string>} */
function commandReference() {
  return markdownPage([
    '<!-- Written by `npm run generate` from the command table. -->',
    '# Commands',
    'Each command runs as `pccx ...` in a shell and as `%pccx ...` in a notebook. `--json` prints its result as data, with the line that repeats it in `replay`; `trace read` and `copilot ask` write a stream, and have `--format jsonl` instead. Results go to stdout; progress and diagnostics go to stderr.',
    'The exit status is 0 when done, 1 for a failure or for a finding or diagnostic at error level, and 2 for bad usage.',
    ...commands.map(commandSection),
  ]);
}

/**
 * @param {TableDefinition} table
 * @returns {string}
 */
function tableSection({ name, description, columns }) {
  const rows = Object.entries(columns).map(
    ([column, { type, description: meaning }]) =>
      `| \`${column}\` | ${PARQUET_TYPES[type]} | ${meaning} |`,
  );
  return [
    `## \`${name}\``,
    '',
    `${description}.`,
    '',
    '| Column | Type | Meaning |',
    '| --- | --- | --- |',
    ...rows,
  ].join('\n');
}

/** @returns {Promise<string>} */
async function tableReference() {
  /** @type {Record<string, TableDefinition>[]} */
  const modules = await Promise.all(TABLE_MODULES.map((name) => importBuilt(`schemas/${name}.js`)));
  const tables = modules
    .flatMap((module) => Object.values(module))
    .filter(({ columns }) => columns);
  const isEvents = (/** @type {TableDefinition} */ { name }) => Number(name === 'events');
  return markdownPage([
    '<!-- Written by `npm run generate` from the tables in schemas/. -->',
    "# The store's tables",
    "A [store](trace-store.md) has those that its sources fill, and `pccx sql` queries them by name. Each also has a first column, `part`. In a query, `events` also has the part's `rank`, and the table `parts` has a row for each part.",
    ...tables.sort((left, right) => isEvents(right) - isEvents(left)).map(tableSection),
  ]);
}

/** @returns {Promise<string>} */
async function architecturePicture() {
  const source = readFileSync(path.join(root, 'docs/images/architecture.dot'), 'utf8');
  return (await graphviz()).renderString(source, { format: 'svg' });
}

const files = new Map([
  ['docs/commands.md', await commandReference()],
  ['docs/tables.md', await tableReference()],
  ['docs/images/architecture.svg', await architecturePicture()],
]);
for (const [name, module, exported = ''] of CONTRACTS) {
  const schema = /** @type {Record<string, z.ZodType>} */ (
    await importBuilt(`schemas/${module}.js`)
  )[exported];
  if (!schema) throw new Error(`schemas/${module}.ts exports no ${exported}`);
  files.set(
    `schemas/json/${name}.schema.json`,
    `${JSON.stringify(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }), null, 2)}\n`,
  );
}
const config = JSON.parse(files.get('schemas/json/config.schema.json') ?? '');
files.set('docs/config.md', await markdownPage(configBlocks(config)));

for (const [name, content] of files) {
  const file = path.join(root, name);
  if (existsSync(file) && readFileSync(file, 'utf8') === content) continue;
  if (process.argv.includes('--check')) {
    console.error(`${name} is out of date. Run "npm run generate".`);
    process.exitCode = 1;
  } else {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, content);
  }
}

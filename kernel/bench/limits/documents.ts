import { fill, list, notebookOf, type Run, type Trials } from './trial.js';

const MODULE = 'module m (input a); endmodule\n';
const withConfig = (config: string): Run => ({
  command: 'ingest a.sv',
  files: { 'a.sv': MODULE, 'pccx.toml': config },
});

const exported = (notebook: string): Run => ({
  command: 'export a.ipynb -o out',
  files: { 'a.ipynb': notebook },
  outcomeIn: 'out/a.md',
});

function utilisation(bytes: number): string {
  const table = `Utilization Design Information
+---+
| Site Type | Used | Fixed | Available | Util% |
+---+
| CLB LUTs  | 10   | 0     | 100       | 10.00 |
| CLB Registers | 10 | 0 | 100 | 10.00 |\n`;
  return table + fill(bytes - table.length, (at) => `| Cell ${at} | 1 | 0 | 100 | 1.00 |\n`);
}

export const DOCUMENT_TRIALS: Trials = {
  'io/limits.ts tomlBytes': {
    run: (bytes) => ({
      command: 'ingest a.sv',
      files: {
        'a.sv': MODULE,
        'pccx.toml': '',
        'docstrings.toml': fill(
          bytes,
          (at) => `[modules.m${at}]\ndescription = "Module ${at} of a large design."\n`,
        ),
      },
    }),
    past: /limit of 4 MiB/,
  },
  'io/limits.ts tomlItems': {
    run: (items) => withConfig(`defines = [${list(items - 1, (at) => `"D${at}"`, ',')}]\n`),
    past: /more keys and values than the limit/,
  },
  'io/limits.ts tomlDepth': {
    run: (depth) => withConfig(`defines = ${'['.repeat(depth)}${']'.repeat(depth)}\n`),
    past: /nested deeper than the limit/,
    hasErrors: true,
  },
  'isa/check.ts most': {
    run: (bits) => ({
      command: 'isa check isa.toml',
      files: {
        'isa.toml': `name = "wide"\nwidth_bits = ${bits}\n[[opcodes]]\nname = "A"\nencoding = 1\nopcode_field_bits = 4
fields = [${list(bits - 4, (bit) => `{ name = "f${bit}", msb = ${bit}, lsb = ${bit} }`, ', ')}]\n`,
      },
    }),
    past: /a word has 129 bits/,
  },
  'io/limits.ts vivadoReportBytes': {
    run: (bytes) => ({ command: 'report --synth a.rpt', files: { 'a.rpt': utilisation(bytes) } }),
    past: /limit of 64 MiB/,
  },
  'site/guides/find.ts MAX_GUIDE_BYTES': {
    run: (bytes) => ({
      command: 'docs emit -o out',
      files: {
        'pccx.toml': '[docs]\npages = ["a.md"]\n',
        'a.md': fill(
          bytes,
          (at) => `## Part ${at}\n\n${'Some *words* and `code`. '.repeat(40)}\n\n`,
        ),
      },
    }),
    past: /2 MiB/,
  },
  'site/guides/formulas.ts MAX_LENGTH': {
    run: (length) =>
      exported(notebookOf('markdown', `So $${'x+'.repeat(length).slice(0, length - 3)}y$ holds.`)),
    past: /x\+x\+x/,
  },
  'site/notebooks/load.ts MAX_NOTEBOOK_BYTES': {
    run(bytes) {
      const picture = Buffer.alloc(2 ** 20).toString('base64');
      const outputs = Array.from({ length: Math.floor(bytes / picture.length) - 1 }, () => ({
        output_type: 'display_data',
        metadata: {},
        data: { 'image/png': picture },
      }));
      const notebook = notebookOf('code', 'draw()').replace('[]', JSON.stringify(outputs));
      return exported(notebook.padEnd(bytes));
    },
    past: /256 MiB/,
  },
  'site/notebooks/load.ts MAX_NOTEBOOK_DEPTH': {
    run(depth) {
      // The notebook, its cells, the cell, its outputs, the output and its data are six levels.
      const nested = '['.repeat(depth - 6) + ']'.repeat(depth - 6);
      const output = `{"output_type":"display_data","metadata":{},"data":{"application/json":${nested}}}`;
      return exported(notebookOf('code', 'tree').replace('[]', `[${output}]`));
    },
    past: /deeper than the limit/,
  },
  'site/guides/sanitise.ts MAX_HTML_DEPTH': {
    run: (depth) => ({
      command: 'docs emit -o out',
      files: { 'pccx.toml': '[docs]\npages = ["README.md"]\n', 'README.md': '<div>'.repeat(depth) },
      outcomeIn: 'out/html/en/index.html',
    }),
    past: /&lt;div&gt;/,
  },
};

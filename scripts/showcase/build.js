import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { root } from '../setup/index.js';
import { findProgram, OwnedFiles, UserError } from './built.js';
import { frontPage } from './front-page.js';
import { buildManual, buildSite } from './sites.js';

const NOTEBOOKS = [
  { file: 'examples/npu/tour.ipynb', tools: [] },
  { file: 'examples/notebooks/npu-trace.ipynb', tools: [] },
  { file: 'examples/notebooks/state-coverage.ipynb', tools: ['verilator', 'make'] },
  { file: 'examples/notebooks/gpu-run.ipynb', tools: [] },
  { file: 'examples/notebooks/failed-job.ipynb', tools: [] },
];
const KV260_SOURCES = 'hw/rtl';

/** @returns {string[]} */
function runnableNotebooks() {
  return NOTEBOOKS.flatMap(({ file, tools }) => {
    const missing = tools.find((tool) => !findProgram(tool));
    if (missing) console.error(`${file} is left out, since ${missing} is not installed.`);
    return missing ? [] : [file];
  });
}

/**
 * Writes the front page and the sites, replacing only what an earlier run wrote.
 * @param {string} output
 * @param {import('./sites.js').Manual} manual
 * @param {import('./front-page.js').DesignSite[]} designs
 */
export async function publish(output, manual, designs) {
  /** @type {import('./sites.js').Files} */
  const files = new Map();
  for (const site of [manual, ...designs])
    for (const [name, content] of site.files) files.set(`${site.folder}/${name}`, content);
  files.set('index.html', frontPage(manual, designs));
  files.set('showcase.css', readFileSync(new URL('showcase.css', import.meta.url)));
  files.set('.nojekyll', '');
  await new OwnedFiles(output, process.env.INIT_CWD ?? process.cwd()).replace([''], files);
}

/**
 * @param {string} output
 * @param {string | undefined} kv260 A checkout of the kv260 NPU.
 */
export async function buildShowcase(output, kv260) {
  if (kv260 !== undefined && !existsSync(path.join(kv260, KV260_SOURCES))) {
    throw new UserError(
      `${kv260} has no ${KV260_SOURCES}. Give --kv260 a checkout of pccxai/pccx-FPGA-NPU-LLM-kv260 that has its RTL there.`,
    );
  }
  const scratch = mkdtempSync(path.join(tmpdir(), 'pccx-showcase-'));
  try {
    console.error('Building the manual and running the notebooks...');
    const manual = await buildManual(runnableNotebooks(), scratch);
    console.error("Building the example NPU's site...");
    const designs = [
      {
        ...(await buildSite('npu', path.join(root, 'examples/npu'), [], scratch)),
        title: 'Example NPU',
        picture: { page: 'en/modules/npu_sequencer.html', title: 'State chart' },
        about:
          'A small int8 NPU that comes with pccx, documented with doc comments in two languages.',
      },
    ];
    if (kv260 !== undefined) {
      console.error("Building the kv260 NPU's site...");
      designs.push({
        ...(await buildSite('kv260', kv260, [KV260_SOURCES], scratch)),
        title: 'kv260 NPU',
        picture: { page: 'en/index.html', title: 'Block diagram' },
        about:
          'The transformer accelerator of pccxai/pccx-FPGA-NPU-LLM-kv260, read as it is: no tags and no settings were added.',
      });
    }
    await publish(output, manual, designs);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

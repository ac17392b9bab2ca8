import type { Design, Fsm } from '../../../schemas/design.js';
import { createContext } from '../../src/io/context.js';
import { ingest, type IngestOptions, ingestText } from '../../src/rtl/ingest.js';
import { scratchFolder } from '../support/index.js';

export function read(text: string) {
  return ingestText(text, 'test.sv', createContext({ cwd: '/design' }));
}

/** The module named `m`. It fails if anything could not be parsed. */
export async function readModule(text: string) {
  const { modules, diagnostics } = await read(text);
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new Error(JSON.stringify(errors));
  return modules.find(({ name }) => name === 'm')!;
}

export function ingestFiles(
  files: Record<string, string | Uint8Array>,
  options: IngestOptions = { paths: ['.'] },
) {
  return ingest(options, createContext({ cwd: scratchFolder(files) }));
}

export function widths(design: Pick<Design, 'modules'>, module = 'm') {
  const { ports } = design.modules.find(({ name }) => name === module)!;
  return Object.fromEntries(ports.map(({ name, width }) => [name, width]));
}

export function edges({ transitions }: Fsm) {
  const moves = transitions.filter(({ from, to }) => from !== to);
  return [...new Set(moves.map(({ from, to }) => `${from}>${to}`))].sort();
}

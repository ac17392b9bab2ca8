import type { Design, Fsm } from '../../../schemas/design.js';
import { createContext } from '../../src/io/context.js';
import { Library, outlineOf } from '../../src/rtl/elaborate/library.js';
import { ingest, type IngestOptions } from '../../src/rtl/ingest.js';
import { link } from '../../src/rtl/link.js';
import { SourceSet } from '../../src/rtl/sources/source-set.js';
import { parseSource } from '../../src/rtl/syntax/parse.js';
import { scratchFolder } from '../support/index.js';

/** Reads one file's text by the steps of `ingest`, but in this thread: a worker for each test is slow. */
export async function read(text: string) {
  const file = '/design/test.sv';
  const sources = new SourceSet(
    { sources: [{ file, isListed: true }], headers: [], includes: [], defines: [] },
    '/design',
  );
  sources.add(file, text);
  const prepared = [...sources.prepare()][0]!;
  const syntax = await parseSource(prepared.output.text);
  const entry = {
    prepared,
    outline: outlineOf(syntax, prepared.output.text),
    syntax: () => syntax,
  };
  const design = link([new Library([entry]).elaborate(entry)], []);
  return { ...design, diagnostics: [...prepared.footprint.diagnostics, ...design.diagnostics] };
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

import { benchmarkReader } from './benchmark.js';
import { chromeReader } from './chrome/reader.js';
import { etdumpManifestReader, xnnpackKernelsReader } from './etdump/evidence.js';
import { etdumpReader } from './etdump/timings.js';
import { hloReader } from './hlo.js';
import { logReader } from './log/reader.js';
import { pccxReader } from './pccx/reader.js';
import type { Head, TraceReader } from './reader.js';
import { rocprofReader } from './rocprof/reader.js';
import { spanCsvReader } from './span-csv.js';
import { spanLinesReader } from './span-lines.js';
import { vcdReader } from './vcd.js';
import { xplaneReader } from './xplane/reader.js';
import { xsimReader } from './xsim.js';

/** The first to recognise a file reads it, so formats with a weak signature stand last. */
export const readers: readonly TraceReader[] = [
  pccxReader,
  vcdReader,
  xplaneReader,
  rocprofReader,
  chromeReader,
  etdumpReader,
  etdumpManifestReader,
  xnnpackKernelsReader,
  hloReader,
  benchmarkReader,
  spanLinesReader,
  spanCsvReader,
  xsimReader,
  logReader,
];

export function detectReader(head: Head): TraceReader | undefined {
  return readers.find((reader) => reader.detect(head));
}

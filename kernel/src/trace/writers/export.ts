import { stat } from 'node:fs/promises';
import path from 'node:path';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { produceAtomically } from '../../io/atomic.js';
import type { Context } from '../../io/context.js';
import { errorCode, UsageError, UserError } from '../../io/errors.js';
import { refuseToReplace } from '../../io/outputs.js';
import { relativePath } from '../../io/paths.js';
import { withoutInfo } from '../../io/severity.js';
import type { Trace } from '../trace.js';
import { chromeWriter } from './chrome.js';
import { csvWriter } from './csv.js';
import { pccxWriter } from './pccx.js';
import { type Span, spansOf, type SpanStream, type TraceWriter } from './spans.js';
import { vcdWriter } from './vcd.js';

const writers: readonly TraceWriter[] = [pccxWriter, chromeWriter, vcdWriter, csvWriter];

export interface Exported {
  schemaVersion: 1;
  output: string;
  format: string;
  events: number;
  bytes: number;
}

/** The writer of `format` or, without one, of the file's extension. */
export function chooseWriter(output: string, format: string | undefined): TraceWriter {
  const writer =
    writers.find((each) => each.format === format) ??
    writers.find(({ extension }) => output.toLowerCase().endsWith(extension));
  if (writer) return writer;
  const extensions = writers.map(({ extension }) => extension).join(', ');
  throw new UsageError(
    `${output}: the name does not tell the format. End it in one of ${extensions}, or give --format.`,
  );
}

export async function exportSpans(
  spans: SpanStream,
  writer: TraceWriter,
  output: string,
  context: Context,
): Promise<Exported> {
  async function* batches(): AsyncGenerator<Span[]> {
    let done = 0;
    for await (const batch of spans.batches()) {
      context.signal.throwIfAborted();
      context.progress({
        label: `Writing ${output}`,
        done: (done += batch.length),
        total: spans.events,
      });
      yield batch;
    }
  }
  const file = path.resolve(context.cwd, output);
  await produceAtomically(file, (temporary) =>
    writer.write({ ...spans, batches }, temporary),
  ).catch((error: Error) => {
    // A write that fails on an open file does not say which.
    throw errorCode(error) ? Object.assign(error, { path: output }) : error;
  });
  const { size } = await stat(file);
  return {
    schemaVersion: 1,
    output: relativePath(context.cwd, file),
    format: writer.format,
    events: spans.events,
    bytes: size,
  };
}

/** An export drops what its format cannot hold, so it may not replace its own source. */
export async function exportTrace(
  trace: Trace,
  writer: TraceWriter,
  output: string,
): Promise<Exported & { diagnostics: Diagnostic[] }> {
  const { context, summary, diagnostics } = trace;
  if (summary.unit === null) {
    throw new UserError(
      `${summary.paths.join(', ')}: has no spans to export. "pccx trace read --table NAME" gives its tables.`,
    );
  }
  await refuseToReplace(output, summary.paths, context.cwd);
  const exported = await exportSpans(await spansOf(trace), writer, output, context);
  return { ...exported, diagnostics: withoutInfo(diagnostics) };
}

import path from 'node:path';
import { createContext } from '../../../../src/io/context.js';
import type { BlockSize } from '../../../../src/trace/readers/chrome/block-scanner.js';
import { RunMerger } from '../../../../src/trace/readers/chrome/merge.js';
import { layout } from '../../../../src/trace/readers/chrome/run.js';
import { scanFile } from '../../../../src/trace/readers/chrome/scan.js';
import { openSource } from '../../../../src/trace/readers/source.js';
import { scratchFolder } from '../../../support/index.js';

/** An event as Kineto prints it. Nothing is escaped, so that tests can damage any field. */
export function printed(index: number, fields: Record<string, string> = {}) {
  const { ph, cat, name, ts, dur, args } = {
    ph: '"X"',
    cat: '"kernel"',
    name: `"kernel_${index}"`,
    ts: `17000000000${String(index).padStart(5, '0')}.125`,
    dur: `${index + 10}.5`,
    args: `{\n      "device": 0, "grid": [1, 2, 3], "note": "plain", "correlation": ${index}\n    }`,
    ...fields,
  };
  return `{\n    "ph": ${ph}, "cat": ${cat}, "name": ${name}, "pid": 0, "tid": 7,\n    "ts": ${ts}, "dur": ${dur},\n    "args": ${args}\n  }`;
}

/** One byte a character, so that tests can write bytes that are not UTF-8. */
export function fileOf(events: readonly string[], separator = ',\n  ') {
  const text = `{\n  "schemaVersion": 1,\n  "traceEvents": [\n  ${events.join(separator)}\n  ],\n  "traceName": "a.json"\n}`;
  return Buffer.from(text, 'latin1');
}

/** The spans of a file in the order of the store, and the damage found; without a database, so it is quick. */
export async function scanned(
  content: Uint8Array,
  size: BlockSize = { bytes: 1 << 16, slack: 1 << 12 },
) {
  const folder = scratchFolder({ trace: content });
  const file = { absolute: path.join(folder, 'trace'), path: 'trace', name: 'trace' };
  const { blocks } = await scanFile(
    await openSource(file, () => undefined),
    folder,
    size,
    createContext(),
  );
  const merger = new RunMerger(blocks.flatMap(({ run }) => run ?? []));
  const spans = [];
  for (let record; (record = merger.next());) {
    spans.push({
      name: record.labels[record.integer(layout.NAME)],
      category: record.labels[record.integer(layout.CATEGORY)],
      start: BigInt(record.micros) * 1000n + BigInt(record.nanos),
      duration: record.double(layout.DURATION),
      args: JSON.parse(record.args || '{}') as Record<string, unknown>,
    });
  }
  const total = (kind: 'mended' | 'lost' | 'stray') =>
    blocks.reduce((sum, { damage }) => sum + damage[kind], 0);
  const damage = { mended: total('mended'), lost: total('lost'), stray: total('stray') };
  return { spans, damage, isClosed: blocks.at(-1)!.place === 'outside' };
}

/** The files that lie beside an ExecuTorch profile, and say what ran and on which kernels. */
import { MICROKERNELS } from '../../../../../schemas/edge-tables.js';
import { columnKey, type CsvHeader, findCsvHeader, readCsvRecords } from '../csv.js';
import { readLooseValue } from '../json/loose.js';
import type { Head, TraceReader } from '../reader.js';
import { lineBatches } from '../text.js';

const MICROKERNEL = /\bmicrokernel\s+'([^']+)'|\b(xnn_\w*ukernel\w*)/;

function findHeader(head: Head): CsvHeader | undefined {
  const isNamedSo = /(^|[_/])kernels\.csv(\.\w+)?$/.test(head.name);
  return findCsvHeader(
    head,
    (keys) => keys.includes('kernel_name') && (isNamedSo || keys.includes('has_sme2')),
  );
}

export const xnnpackKernelsReader: TraceReader = {
  format: 'xnnpack-kernels',
  description: "XNNPACK's microkernels, as its log or as CSV",
  revision: 1,
  detect: (head) =>
    findHeader(head) !== undefined ||
    /xnntrace\.log(\.\w+)?$/.test(head.name) ||
    /Using \w+ microkernel '/.test(head.text),

  async read(source, part) {
    const table = part.table(MICROKERNELS);
    const header = findHeader(source.head);
    if (header) {
      const keys = header.names.map(columnKey);
      return readCsvRecords(source, header, (cells) => {
        const [name, uses = ''] = ['kernel_name', 'count'].map((key) =>
          cells[keys.indexOf(key)]?.trim(),
        );
        if (name) table.add({ name, uses: /^\d{1,15}$/.test(uses) ? Number(uses) : null });
      });
    }
    const counts = new Map<string, number>();
    for await (const lines of lineBatches(source)) {
      for (const line of lines) {
        const [, quoted, name = quoted] = MICROKERNEL.exec(line) ?? [];
        if (name) counts.set(name, (counts.get(name) ?? 0) + 1);
      }
    }
    for (const [name, uses] of counts) table.add({ name, uses });
  },
};

/** Nested objects' values by dotted key. Lists hold results, which the timelines give exactly. */
function scalarsOf(value: unknown, key: string): [string, string][] {
  if (value === null || Array.isArray(value)) return [];
  if (typeof value === 'string') return [[key, value]];
  if (typeof value !== 'object') return [[key, JSON.stringify(value)]];
  return Object.entries(value).flatMap(([name, item]) =>
    scalarsOf(item, key ? `${key}.${name}` : name),
  );
}

export const etdumpManifestReader: TraceReader = {
  format: 'etdump-manifest',
  description: 'the manifest.json of an ExecuTorch run',
  revision: 1,
  detect: ({ name, text }) =>
    /(^|\/)manifest\.json$/.test(name) && /"executorch"\s*:|\.pte"|\.etdump"/.test(text),

  read({ head }, part) {
    const manifest: unknown = JSON.parse(readLooseValue(head.text).json ?? 'null');
    part.describe({ attributes: { metadata: Object.fromEntries(scalarsOf(manifest, '')) } });
    return Promise.resolve();
  },
};

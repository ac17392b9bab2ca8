import { formatDuration } from '../../../../schemas/display/times.js';
import type { Block, View } from '../../../../schemas/view.js';
import { formatBytes } from '../../io/sizes.js';
import type { StoreInfo, TraceInfo } from '../../trace/info.js';
import { describeTrace, diagnosticsBlocks } from './findings.js';
import { tableBlock } from './tables.js';

const MAX_PARTS = 32;

function lengthText({ length, trace: { unit } }: StoreInfo): string {
  if (unit === null) return '';
  // Columns and options hold times in the store's own unit.
  return `, ${formatDuration(length, unit)} long${unit === 'cycle' ? '' : ` (times in ${unit})`}`;
}

export function storeInfoView(info: StoreInfo): View {
  return [
    ...diagnosticsBlocks(info.diagnostics),
    { type: 'heading', level: 1, text: `${describeTrace(info.trace)}${lengthText(info)}` },
    tableBlock(
      info.tables.map(({ name, rows, files, bytes }) => ({
        table: name,
        rows,
        files,
        size: formatBytes(bytes),
      })),
    ),
  ];
}

function partsBlock({ parts }: StoreInfo): Block {
  const [only] = parts;
  if (!only || parts.length > 1) {
    return tableBlock(parts, {
      columns: ['part', 'source', 'format', 'rank', 'events'],
      maxRows: MAX_PARTS,
    });
  }
  const facts = Object.entries({
    source: only.source,
    rank: only.rank,
    ...only.labels,
    ...only.npu,
    ...only.attributes,
  });
  const plain = facts.filter(([, value]) => typeof value !== 'object');
  return tableBlock(plain.map(([header, value]) => ({ header, value: String(value) })));
}

export function traceInfoView(info: TraceInfo): View {
  const names =
    info.names.length > 0 ? [tableBlock(info.names, { totalRows: info.nameCount })] : [];
  return [...storeInfoView(info), partsBlock(info), ...names];
}

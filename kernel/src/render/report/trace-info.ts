import { formatDuration, formatRange } from '../../../../schemas/display/times.js';
import type { Block, View } from '../../../../schemas/view.js';
import { formatBytes } from '../../io/sizes.js';
import { count } from '../../io/words.js';
import type { Converted, ShardProgress, StoreInfo, TraceInfo } from '../../trace/info.js';
import { describeTrace, diagnosticsBlocks } from './findings.js';
import { tableBlock } from './tables.js';

const MAX_PARTS = 32;
const MAX_SHARDS = 10;

function lengthText({ length, trace: { unit } }: StoreInfo): string {
  if (unit === null) return '';
  // Columns and options hold times in the store's own unit.
  return `, ${formatDuration(length, unit)} long${unit === 'cycle' ? '' : ` (times in ${unit})`}`;
}

function storeInfoView(info: StoreInfo, prefix = ''): View {
  return [
    ...diagnosticsBlocks(info.diagnostics),
    { type: 'heading', level: 1, text: `${prefix}${describeTrace(info.trace)}${lengthText(info)}` },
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

function progressText(progress: ShardProgress): string {
  const { finishedEvents, finishedParts, totalParts, lackingShards: lacking } = progress;
  const parts = count(totalParts, 'part');
  if (lacking.length === 0) {
    const events = finishedEvents > 0 ? `${count(finishedEvents, 'event')} in ` : '';
    return `The store is now whole: ${events}${parts}.`;
  }
  const named = lacking.slice(0, MAX_SHARDS).join(', ');
  const more = lacking.length > MAX_SHARDS ? ` and ${lacking.length - MAX_SHARDS} more` : '';
  return `The store is not whole yet: it has ${finishedParts} of ${parts}, and lacks ${lacking.length > 1 ? 'shards' : 'shard'} ${named}${more}.`;
}

export function convertedView(info: Converted): View {
  const { shard } = info;
  if (!shard) return storeInfoView(info);
  return [
    ...storeInfoView(info, `Shard ${shard.index}/${shard.shards} of `),
    { type: 'text', text: progressText(shard) },
  ];
}

/** Explains a range in `trace find` or the timeline that is not simply 0 to the length. */
function extentBlocks({ extent, length, trace: { unit } }: TraceInfo): Block[] {
  if (!extent || !unit || (extent.start === 0 && extent.stop === Number(length))) return [];
  const ending = extent.stop === Number(length) ? '' : ' to the end that the source states';
  const text = `The length counts from 0${ending}. The timeline covers ${formatRange(extent, unit)}.`;
  return [{ type: 'text', text }];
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
  return [...storeInfoView(info), ...extentBlocks(info), partsBlock(info), ...names];
}

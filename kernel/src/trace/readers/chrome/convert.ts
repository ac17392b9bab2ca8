import { sumOf } from '../../../io/totals.js';
import { count } from '../../../io/words.js';
import type { PartWriter } from '../../store/part-writer.js';
import { describeProfile, NOT_UTF8 } from '../gpu-profile.js';
import type { Source } from '../reader.js';
import type { BlockSize } from './block-scanner.js';
import { readHeader } from './header.js';
import { BLOCK_SIZE, type Scan, scanFile } from './scan.js';
import { writeSpans } from './spans.js';
import { Tracks } from './tracks.js';

function reportDamage({ blocks }: Scan, part: PartWriter): void {
  const total = (kind: 'mended' | 'lost' | 'stray'): number =>
    sumOf(blocks, ({ damage }) => damage[kind]);
  const mended = total('mended');
  const lost = total('lost');
  const stray = total('stray');
  const first = blocks.find(({ damage }) => damage.firstAt < Infinity)?.damage.firstAt;
  if (first === undefined) return;
  const counts = [
    mended > 0 && `${count(mended, 'event')} mended and kept`,
    lost > 0 && `${count(lost, 'event')} left out for want of a readable name or time`,
    stray > 0 && `${count(stray, 'fault')} between events passed over`,
  ];
  const cause = blocks.some(({ damage }) => damage.hasOtherEncoding) ? NOT_UTF8 : '';
  const message = `Damaged, first at byte ${first}: ${counts.filter(Boolean).join('; ')}.${cause}`;
  part.report('warning', 'damaged-events', message);
}

function reportCut({ blocks, head, tail, isBroken }: Scan, spans: number, part: PartWriter): void {
  const ending = tail.toString('latin1', Math.max(0, tail.length - 4096)).trimEnd();
  const hasList = spans > 0 || head.includes('"traceEvents"') || ending.endsWith(']');
  const isClosed = hasList && blocks.at(-1)?.place === 'outside' && /[}\]]$/.test(ending);
  if (isClosed && !isBroken) return;
  part.report(
    'warning',
    'cut-short',
    `The file breaks off at byte ${blocks.at(-1)?.end}${isBroken ? ' of its unpacked data' : ''}; what came before is kept (${count(spans, 'span')}). Check that the profiler finished writing it.`,
  );
}

/** Reads blocks into sorted runs, then merges those into the store. Tests make `size` small. */
export async function convertChromeTrace(
  source: Source,
  part: PartWriter,
  size: BlockSize = BLOCK_SIZE,
): Promise<void> {
  const { context } = part;
  const scan = await scanFile(source, await part.scratchFolder(), size, context);
  const runs = scan.blocks.flatMap(({ run }) => run ?? []);
  const total = sumOf(runs, ({ rows }) => rows);
  const tracks = new Tracks(scan.blocks.flatMap(({ notes }) => notes));
  const { origin, devices, unpaired, stored } = await writeSpans(runs, tracks, part, (done) =>
    context.progress({ label: `Storing ${source.path}`, done, total }),
  );

  const { baseTime, rank, worldSize, node, deviceNames } = readHeader(scan);
  describeProfile(source, part, {
    timeBase: baseTime + origin,
    rank,
    node,
    gpu: {
      devices: [...devices]
        .sort((left, right) => left - right)
        .map((id) => ({ id, name: deviceNames.get(id) ?? null })),
      worldSize,
    },
    attributes: { otherEvents: sumOf(scan.blocks, (block) => block.otherEvents) },
  });
  reportDamage(scan, part);
  reportCut(scan, stored, part);
  const unfinished = sumOf(scan.blocks, (block) => block.unfinished);
  if (unfinished > 0) {
    const message = `Left out ${count(unfinished, 'span')} without a duration, as when tracing stops before a span ends.`;
    part.report('info', 'unfinished-events', message);
  }
  if (unpaired > 0) {
    const message = `Left out ${count(unpaired, 'begin or end event')} without a partner.`;
    part.report('warning', 'unpaired-events', message);
  }
}

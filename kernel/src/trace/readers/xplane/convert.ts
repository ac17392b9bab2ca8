import { EVENTS } from '../../../../../schemas/trace-tables.js';
import { stringifyJson } from '../../../io/json.js';
import { count } from '../../../io/words.js';
import type { PartWriter } from '../../store/part-writer.js';
import type { RowOf } from '../../store/table-writer.js';
import { describeProfile, isXlaStream, xlaCategory, xlaDevice } from '../gpu-profile.js';
import type { Source } from '../reader.js';
import {
  type Line,
  type Plane,
  type Space,
  spaceVisitor,
  XLine,
  XPlane,
  XSpace,
} from './planes.js';
import { asBytes, asInteger, asText, eachField, type Visitor, walkMessage } from './wire.js';

const XEvent = { metadataId: 1, offsetPs: 2, durationPs: 3, stats: 4, occurrences: 5 } as const;
const XStat = { metadataId: 1, double: 2, uint64: 3, int64: 4, text: 5, reference: 7 } as const;
const LATEST_TIME = 2n ** 61n;

type Stats = Map<string, string | number | bigint | undefined>;

/** Stats that hold bytes are left out: they are serialised programs and the like. */
function readStats(messages: readonly Uint8Array[], { statNames }: Plane): Stats {
  const stats: Stats = new Map();
  for (const message of messages) {
    let id = 0n;
    let content: string | number | bigint | undefined;
    eachField(message, (field, value) => {
      if (field === XStat.metadataId) id = asInteger(value);
      else if (field === XStat.double) content = Buffer.from(asBytes(value)).readDoubleLE();
      else if (field === XStat.uint64) content = BigInt.asUintN(64, asInteger(value));
      else if (field === XStat.int64) content = asInteger(value);
      else if (field === XStat.text) content = asText(value);
      else if (field === XStat.reference) content = statNames.get(asInteger(value));
    });
    if (content !== undefined) stats.set(statNames.get(id) ?? `stat ${id}`, content);
  }
  return stats;
}

function toNanoseconds(picoseconds: bigint): bigint {
  return (picoseconds + (picoseconds < 0n ? -500n : 500n)) / 1000n;
}

/** Undefined for an event without a name or a time. Throws for one that is malformed. */
function readEvent(
  message: Uint8Array,
  plane: Plane,
  line: Line,
  origin: bigint,
): RowOf<typeof EVENTS> | undefined {
  let kindId = 0n;
  let offset = 0n;
  let duration = 0n;
  const ownStats: Uint8Array[] = [];
  eachField(message, (field, value) => {
    if (field === XEvent.metadataId) kindId = asInteger(value);
    else if (field === XEvent.offsetPs) offset = asInteger(value);
    else if (field === XEvent.durationPs) duration = asInteger(value);
    else if (field === XEvent.stats) ownStats.push(asBytes(value));
  });
  const kind = plane.eventKinds.get(kindId);
  const start = line.timestampNs - origin + toNanoseconds(offset);
  if (!kind || duration < 0n || start > LATEST_TIME) return undefined;

  const stats = readStats([...kind.stats, ...ownStats], plane);
  const id = stats.get('correlation_id');
  const correlation = typeof id === 'bigint' ? BigInt.asIntN(64, id) : null;
  const row: RowOf<typeof EVENTS> = {
    name: kind.name,
    start,
    duration: toNanoseconds(offset + duration) - toNanoseconds(offset),
    correlation,
    args: stats.size > 0 ? stringifyJson(Object.fromEntries(stats)) : null,
  };
  const device = xlaDevice(plane.name);
  if (device === undefined) {
    const track = `${plane.name} ${line.name || line.id}`;
    return { ...row, track, category: correlation === null ? 'xla' : 'cuda_runtime' };
  }
  const track = `GPU ${device} ${line.name}`;
  if (!isXlaStream(line.name)) return { ...row, track, category: 'gpu_user_annotation' };
  return { ...row, track, device, category: xlaCategory(kind.name) };
}

/** An event that counts occurrences sums up others, and has no place in time. */
function isAggregate(message: Uint8Array): boolean {
  let found = false;
  eachField(message, (field) => (found ||= field === XEvent.occurrences));
  return found;
}

/** The second pass, which meets the planes and lines in the order of the first. */
function eventVisitor(
  space: Space,
  onEvent: (message: Uint8Array, plane: Plane, line: Line) => void,
): Visitor {
  const planes = space.planes.values();
  const container = (child: number, visit: () => Visitor): Visitor => ({
    fields: [],
    onField: () => undefined,
    enter: (field) => (field === child ? visit() : undefined),
  });
  return container(XSpace.planes, () => {
    const plane = planes.next().value!;
    const lines = plane.lines.values();
    return container(XPlane.lines, () => {
      const line = lines.next().value!;
      return {
        fields: [XLine.events],
        onField: (_, value) => onEvent(asBytes(value), plane, line),
      };
    });
  });
}

/** Newer profilers count from the start of the profile, and state that apart. */
function profileStart({ planes }: Space): bigint {
  const plane = planes.find(({ name }) => name === 'Task Environment');
  try {
    const start = plane && readStats(plane.stats, plane).get('profile_start_time');
    return typeof start === 'bigint' && start < LATEST_TIME * 2n ? start : 0n;
  } catch {
    return 0n;
  }
}

export async function convertXplane(source: Source, part: PartWriter): Promise<void> {
  const space: Space = { planes: [], errors: [] };
  const isSound = await walkMessage(source.chunks(), spaceVisitor(space));
  const starts = space.planes.flatMap(({ lines }) => lines.map((line) => line.timestampNs));
  const origin = starts.reduce((least, start) => (start < least ? start : least), starts[0] ?? 0n);

  const events = part.table(EVENTS);
  const devices = new Set<number>();
  let lost = 0;
  const onEvent = (message: Uint8Array, plane: Plane, line: Line): void => {
    let row: RowOf<typeof EVENTS> | undefined;
    try {
      if (isAggregate(message)) return;
      row = readEvent(message, plane, line, origin);
    } catch {
      // Its length was sound, so the events after it can still be read.
    }
    if (row) events.add(row);
    else lost++;
    if (typeof row?.device === 'number') devices.add(row.device);
  };
  const hasSoundLines = await walkMessage(source.chunks(), eventVisitor(space, onEvent));

  const start = profileStart(space);
  describeProfile(source, part, {
    timeBase: origin < start / 2n ? origin + start : origin,
    node: space.hostname,
    gpu: {
      devices: [...devices].sort((left, right) => left - right).map((id) => ({ id, name: null })),
      worldSize: null,
    },
  });
  if (!isSound || !hasSoundLines) {
    const message =
      'The file is cut short or damaged; what could be read is kept. Check that the profiler finished writing it.';
    part.report('warning', 'cut-short', message);
  }
  if (lost > 0) {
    const message = `Left out ${count(lost, 'event')} for want of a readable name or time.`;
    part.report('warning', 'damaged-events', message);
  }
  if (space.errors.length > 0) {
    const message = `The profiler recorded ${count(space.errors.length, 'error')}, first: ${space.errors[0]?.slice(0, 300)}`;
    part.report('warning', 'profiler-error', message);
  }
}

/** The first pass over an XSpace: all but its events, whose names may stand after them. */
import { asBytes, asInteger, asText, eachField, type Visitor } from './wire.js';

/** Field numbers, from TensorFlow's `xplane.proto`. */
export const XSpace = { planes: 1, errors: 2, hostnames: 4 } as const;
export const XPlane = { name: 2, lines: 3, eventMetadata: 4, statMetadata: 5, stats: 6 } as const;
export const XLine = { id: 1, name: 2, timestampNs: 3, events: 4, displayName: 11 } as const;
const Metadata = { name: 2, displayName: 4, stats: 5 } as const;
const MapEntry = { key: 1, value: 2 } as const;

export interface Line {
  id: bigint;
  name: string;
  timestampNs: bigint;
}

export interface EventKind {
  name: string;
  /** XStat messages that all events of the kind share. */
  stats: Uint8Array[];
}

export interface Plane {
  name: string;
  lines: Line[];
  eventKinds: Map<bigint, EventKind>;
  statNames: Map<bigint, string>;
  stats: Uint8Array[];
}

export interface Space {
  planes: Plane[];
  hostname?: string;
  errors: string[];
}

function readEntry(entry: Uint8Array): [id: bigint, kind: EventKind] {
  const kind: EventKind = { name: '', stats: [] };
  let id = 0n;
  let displayName = '';
  eachField(entry, (entryField, content) => {
    if (entryField === MapEntry.key) id = asInteger(content);
    if (entryField !== MapEntry.value) return;
    eachField(asBytes(content), (field, value) => {
      if (field === Metadata.name) kind.name = asText(value);
      else if (field === Metadata.displayName) displayName = asText(value);
      else if (field === Metadata.stats) kind.stats.push(Uint8Array.from(asBytes(value)));
    });
  });
  kind.name ||= displayName;
  return [id, kind];
}

function lineVisitor(plane: Plane): Visitor {
  const line: Line = { id: 0n, name: '', timestampNs: 0n };
  plane.lines.push(line);
  return {
    fields: [XLine.id, XLine.name, XLine.timestampNs, XLine.displayName],
    onField(field, value) {
      if (field === XLine.id) line.id = asInteger(value);
      else if (field === XLine.timestampNs) line.timestampNs = asInteger(value);
      else if (field === XLine.name || line.name === '') line.name = asText(value);
    },
  };
}

function planeVisitor(space: Space): Visitor {
  const plane: Plane = {
    name: '',
    lines: [],
    eventKinds: new Map(),
    statNames: new Map(),
    stats: [],
  };
  space.planes.push(plane);
  return {
    enter: (field) => (field === XPlane.lines ? lineVisitor(plane) : undefined),
    fields: [XPlane.name, XPlane.eventMetadata, XPlane.statMetadata, XPlane.stats],
    onField(field, value) {
      if (field === XPlane.name) plane.name = asText(value);
      // This plane holds whole compiled programs, and no events.
      else if (plane.name === '/host:metadata') return;
      else if (field === XPlane.stats) plane.stats.push(Uint8Array.from(asBytes(value)));
      else {
        const [id, kind] = readEntry(asBytes(value));
        if (field === XPlane.eventMetadata) plane.eventKinds.set(id, kind);
        else plane.statNames.set(id, kind.name);
      }
    },
  };
}

export function spaceVisitor(space: Space): Visitor {
  return {
    enter: (field) => (field === XSpace.planes ? planeVisitor(space) : undefined),
    fields: [XSpace.errors, XSpace.hostnames],
    onField(field, value) {
      if (field === XSpace.errors) space.errors.push(asText(value));
      else space.hostname ??= asText(value);
    },
  };
}

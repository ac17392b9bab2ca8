import { isXlaStream, xlaDevice } from '../gpu-profile.js';
import type { TrackNote } from './block-scanner.js';

export interface Track {
  name: string;
  /** The GPU of work on this track that does not name one. */
  device: number;
  /** A stream of an XLA profile, whose events have no category. */
  isXlaStream: boolean;
}

function keyOf(pid: string, tid: string): string {
  return JSON.stringify([pid, tid]);
}

/** Names the threads and streams of a file, from what all of its blocks say. */
export class Tracks {
  private readonly tracks = new Map<string, Track>();
  private readonly streams = new Set<string>();
  private readonly devices = new Map<string, number>();
  private readonly processNames = new Map<string, string>();
  private readonly threadNames = new Map<string, string>();
  private readonly takenNames = new Set<string>();

  constructor(notes: readonly TrackNote[]) {
    for (const { pid, tid, device, processName, threadName } of notes) {
      if (device !== undefined) this.streams.add(keyOf(pid, tid));
      if (typeof device === 'number' && !this.devices.has(pid)) this.devices.set(pid, device);
      if (processName) this.processNames.set(pid, processName);
      if (threadName) this.threadNames.set(keyOf(pid, tid), threadName.trim());
    }
    // Kineto gives a GPU's tracks its number as their pid.
    for (const { pid, device } of notes) {
      const isNumbered = device === null && !this.devices.has(pid) && /^\d{1,9}$/.test(pid);
      if (isNumbered) this.devices.set(pid, Number(pid));
    }
  }

  private describe(pid: string, tid: string): Track {
    const threadName = this.threadNames.get(keyOf(pid, tid)) ?? '';
    const plane = xlaDevice(this.processNames.get(pid) ?? '');
    if (plane !== undefined) {
      const name = `GPU ${plane} ${threadName || tid}`;
      return { name, device: plane, isXlaStream: isXlaStream(threadName) };
    }
    const [anyDevice = 0] = this.devices.values();
    const device = this.devices.get(pid) ?? anyDevice;
    const suffix = threadName === '' || threadName.includes(tid) ? '' : ` ${threadName}`;
    const name = this.streams.has(keyOf(pid, tid))
      ? `GPU ${device} stream ${tid.replace(/^stream /, '')}`.trim()
      : `thread ${pid}/${tid}${suffix}`;
    return { name, device, isXlaStream: false };
  }

  get(pid: string, tid: string): Track {
    const known = this.tracks.get(keyOf(pid, tid));
    if (known) return known;
    const track = this.describe(pid, tid);
    if (this.takenNames.has(track.name)) track.name += ` (${pid}/${tid})`;
    this.takenNames.add(track.name);
    this.tracks.set(keyOf(pid, tid), track);
    return track;
  }
}

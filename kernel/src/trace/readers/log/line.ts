/** Takes a log line apart: the launchers' prefixes, the logger's header, and the message. */

export interface Prefixes {
  /** Lines with the same prefixes come from one writer, however they are interleaved. */
  stream: string;
  /** The label of `srun -l`, of mpirun, or of an NVRx file. */
  task?: number;
  rank?: number;
  node?: string;
  text: string;
}

/** A logger's header. Only `epoch` has a time zone. */
export interface Header {
  year?: string;
  month?: string;
  day?: string;
  clock?: string;
  epoch?: string;
  level?: string;
  node?: string;
  rank?: string;
  message: string;
}

// eslint-disable-next-line no-control-regex
const INVISIBLE = /\x1b\[[\d;]*[mK]|\0+/g;
const PREFIXES =
  /^(?: *(\d{1,7}):(?: |$)|\[\d+,(\d{1,7})\]<std\w+>:)?(\[default\d+\]:)?(?:\[rank(\d{1,7})\]: ?)?/;

const HOST_PREFIX = /^([A-Za-z\d][\w.-]{0,252}):(?: |$)/;
const PROGRESS_BAR_END = /[\d?](?:it\/s|s\/it)[^[\]]{0,200}\](?= *\S)/;

const CLOCK = String.raw`(?<clock>\d\d:\d\d:\d\d(?:[.,]\d+)?)`;
const DATED = String.raw`(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)[ T]${CLOCK}`;
const LEVEL = '(?<level>DEBUG|INFO|WARN(?:ING)?|ERROR|CRITICAL|FATAL)';

/** The first that fits applies. */
const HEADERS = [
  // NVRx
  String.raw`${DATED} \[${LEVEL}\] \[(?<node>[^\]]+)\] \[workload:(?:(?<rank>\d{1,7})|\?)\S* infra:[^\]]*\] (?:\S+:\d+ )?`,
  // glog and absl, and PyTorch's C++ form in brackets
  String.raw`\[?(?<level>[IWEF])(?<month>[01]?\d)(?<day>[0-3]\d) ${CLOCK} +(?:\d+ )?\S+\] ?`,
  String.raw`\[(?<level>[IWEF]) \S+:\d+\] `,
  // absl before it is set up
  String.raw`(?<level>[IWEF])0000 00:00:(?<epoch>\d{10}\.\d+) +\d+ \S+\] `,
  // TensorFlow and XLA
  String.raw`${DATED}: (?<level>[IWEF]) \S+:\d+\] `,
  // UCC and UCX
  String.raw`\[(?<epoch>\d{10}\.\d+)\] \[(?<node>[^:\]]+):[^\]]*\] +(?=\S+ +\w+ +${LEVEL})`,
  // NCCL and RCCL
  String.raw`(?:\[${DATED}\] )?(?<node>[\w.-]+):\d+:\d+ \[\d+\] (?=(?:\S+ )?NCCL ${LEVEL})`,
  // Python's logging, as fairseq, DLRover, DeepSpeed and torchrun set it up, and Megatron's steps
  String.raw`(?: ?\[)?${DATED}Z?\]?(?:[ :|-]+(?:[\w.]+[ :-]+)?\[?${LEVEL}\]?)?[ :|-]*`,
  String.raw`(?=(?:srun|slurmstepd[\w.-]*): (?<level>error)(?:.* AT ${DATED})?)`,
  String.raw`${LEVEL}:(?:${DATED}:)?(?=[\w.]+:)`,
].map((source) => new RegExp(`^${source}`));

const LEVELS: Record<string, string> = {
  D: 'DEBUG',
  I: 'INFO',
  W: 'WARNING',
  E: 'ERROR',
  C: 'CRITICAL',
  F: 'CRITICAL',
};

/**
 * Without colours, a web page's no-break spaces, or the zero bytes that a file gets when it is
 * emptied under its writer.
 */
function plainLine(line: string): string {
  return line.replace(INVISIBLE, '').replaceAll('\xa0', ' ');
}

export function splitPrefixes(line: string): Prefixes {
  const plain = plainLine(line);
  const [whole, label, task = label, local = '', rank] = PREFIXES.exec(plain)!;
  return {
    stream: `${task ?? ''}${local}/${rank ?? ''}`,
    task: task === undefined ? undefined : Number(task),
    rank: rank === undefined ? undefined : Number(rank),
    text: plain.slice(whole.length),
  };
}

/** pdsh, which DeepSpeed launches with, puts `HOST: ` first. So does much else, as `KeyError: `. */
export class HostPrefixes {
  private readonly hosts = new Set<string>();

  /** A word is a host from the first time that a logger's header with a level and a date follows it. */
  split(written: string): Prefixes {
    const line = plainLine(written);
    const [prefix, node] = HOST_PREFIX.exec(line) ?? [];
    if (!prefix || !node || /^\d+$/.test(node)) return splitPrefixes(line);
    const inner = splitPrefixes(line.slice(prefix.length));
    if (!this.hosts.has(node)) {
      const header = parseHeader(inner.text);
      if (!header?.year || !header.level || parseHeader(line)) return splitPrefixes(line);
      this.hosts.add(node);
    }
    return { ...inner, stream: `${node} ${inner.stream}`, node };
  }
}

/** tqdm does not end its line, so the next message of any writer follows the bar. */
export function splitAfterProgressBar(line: string): string[] {
  const hasBar = line.includes('it/s') || line.includes('s/it');
  const end = hasBar && PROGRESS_BAR_END.exec(line);
  if (!end) return [line];
  const at = end.index + end[0].length;
  return [line.slice(0, at), line.slice(at).trimStart()];
}

export function parseHeader(text: string): Header | undefined {
  for (const pattern of HEADERS) {
    const found = pattern.exec(text);
    if (!found) continue;
    const level = LEVELS[found.groups?.level?.charAt(0).toUpperCase() ?? ''];
    return { ...found.groups, level, message: text.slice(found[0].length) };
  }
  return undefined;
}

/** Microseconds from 1970, reading the clock as if it were UTC. */
export function microsecondsOf({ month, day, clock = '' }: Header, year: number): number {
  const [hours = 0, minutes = 0, seconds = 0] = clock.replace(',', '.').split(':').map(Number);
  const minute = Date.UTC(year, Number(month) - 1, Number(day), hours, minutes);
  return minute * 1000 + Math.round(seconds * 1e6);
}

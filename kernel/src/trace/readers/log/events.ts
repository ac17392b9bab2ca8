/** What a log record says about a job's failures, starts and end. */
import type { FailureKind, LogEventKind } from '../../../../../schemas/job-tables.js';

export interface LogEvent {
  kind: LogEventKind;
  text: string;
  /** Set where a launcher reports on another process. */
  rank?: number;
  node?: string;
  round?: string;
  world_size?: number;
  nodes?: number;
}

export const TRACEBACK = 'Traceback (most recent call last):';
const MAX_TEXT_LENGTH = 400;

const anyOf = (...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join('|'));

/** How Slurm, PALS, Open MPI and DeepSpeed say that a process failed. None of them starts it again. */
export const LAUNCHER_EXIT = anyOf(
  /srun: error: .{1,200}: tasks? [\d,-]+: |: rank \d+ (?:died from signal|exited with code) [1-9]/,
  /noticed that process rank \d+ with PID|exits with return code = -?[1-9]/,
);

/** The first kind with a matching line applies. */
const FAILURES: [FailureKind, RegExp][] = [
  [
    'out_of_memory',
    anyOf(
      /OutOfMemoryError|(?:CUDA|HIP)(?: error:)? out of memory|Cuda failure.{0,8}out of memory/,
      /RESOURCE_EXHAUSTED|Out [Oo]f [Mm]emory|oom[-_]kill|OOMKilled|reason(?: is|:) OOM/,
      /\bMemoryError\b|std::bad_alloc|can't allocate memory|_STATUS_ALLOC_FAILED/,
    ),
  ],
  [
    'hardware',
    anyOf(
      /uncorrectable (?:ECC|NVLink) error|fallen off the bus|GPU is lost|GPU Hang|HW Exception/,
      /Xid \(PCI[^)]*\): (?:48|63|64|74|79|92|94|95|119|120)\b/,
      /DUE TO NODE FAILURE|Node failure on|reason(?: is|:) HardwareError/,
    ),
  ],
  ['scheduler', /DUE TO (?:TIME LIMIT|PREEMPTION|JOB REQUEUE)/],
  [
    'network',
    anyOf(
      /NET\/IB ?: Got (?:completion|async event : port error)|Transport retry count exceeded/,
      /NET\/OFI (?:Unable to register memory|Request \S+ completed with error)/,
      /Call to ibv_\w+ failed|No route to host|Network is unreachable/,
    ),
  ],
  [
    'timeout',
    anyOf(
      /collective operation timeout|Timed out waiting \d+ms|timeout \S+ sec(?:\.|) has expired/,
      /Socket Timeout|DEADLINE_EXCEEDED|RendezvousTimeoutError|wait timeout after \d+ms/,
      /watchdog got stuck|has not sent a heartbeat|reason(?: is|:) NoHeartBeat/,
    ),
  ],
  [
    'peer_lost',
    anyOf(
      /Connection (?:closed|reset) by (?:remote )?peer|ncclRemoteError|remote process exited/,
      /NCCL communicator was aborted|taking the entire process down|Broken pipe/,
    ),
  ],
  [
    'exit',
    anyOf(
      /ChildFailedError|failed \(exitcode: -?\d+\)|SignalException|Worker group FAILED/,
      LAUNCHER_EXIT,
      /\*\*\* (?:JOB|STEP) \S+ ON \S+ CANCELLED|Test (?:NCCL|CUDA) failure/,
      /status change: \w+ to Failed|Status: +(?:FAILED|CANCELLED)|Fatal Python error: /,
    ),
  ],
];
const ANY_FAILURE = anyOf(...FAILURES.map(([, pattern]) => pattern));

const FINISHED =
  /done training in |\[after training is done\]|worker group successfully finished|Status: +SUCCESS/;
const ENDED = /JOB SUMMARY|ChildFailedError|\*\*\* JOB \S+ ON \S+ CANCELLED|Job exit with the/;
const TORCHRUN_START = /Rendezvous complete for workers/;
const DLROVER_START = /Completed (\d+) round rendezvous of elastic.training is \{([^}]*)\}/;
const WORLD =
  /(?:\bworld[_ ]size['"]?(?:=|: | is )|distributed_world_size': |training on (?=\d+ devices)|Num_devices: )(\d{1,7})/i;
const LAUNCHER_BLAME = /Root Cause[^]{0,400}?host +: (\S+)\s+rank +: (\d{1,7})/;

/** PALS and Open MPI name a rank too. Signal 15 is the launcher's own, to those that are left. */
const BLAMED_RANKS = [
  /(?<node>\S{1,253}): rank (?<rank>\d{1,7}) (?:died from signal (?!15\b)|exited with code)/,
  /process rank (?<rank>\d{1,7}) with PID \d+ on node (?<node>\S+)/,
];

function exitOf(line: string): LogEvent {
  // DeepSpeed quotes the whole command first.
  const text = line.replace(/^\[.*\] (?=exits with return code)/, 'The command ');
  const { node, rank } = BLAMED_RANKS.map((form) => form.exec(line)).find(Boolean)?.groups ?? {};
  return { kind: 'exit', text, ...(rank && { node, rank: Number(rank) }) };
}

function numberIn(message: string, pattern: RegExp): number | undefined {
  const digits = pattern.exec(message)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** A traceback quotes source code, which may name any error. Its exception is not indented. */
function spokenLines(message: string): string[] {
  const lines = message.split('\n');
  return message.includes(TRACEBACK) ? lines.filter((line) => /^\S/.test(line)) : lines;
}

export function failureOf(message: string): LogEvent | undefined {
  if (!ANY_FAILURE.test(message) && !message.includes(TRACEBACK)) return undefined;
  const lines = spokenLines(message);
  for (const [kind, pattern] of FAILURES) {
    const text = lines.find((line) => pattern.test(line));
    if (text === undefined) continue;
    const [, node, rank] = LAUNCHER_BLAME.exec(message) ?? [];
    if (rank === undefined) return kind === 'exit' ? exitOf(text) : { kind, text };
    const status = /Root Cause[^]{0,600}?exitcode +: (-?\d+)/.exec(message)?.[1] ?? 'unknown';
    return { kind, text: `torchrun saw it exit with code ${status}`, node, rank: Number(rank) };
  }
  const last = lines.findLastIndex((line) => line.includes(TRACEBACK));
  if (last < 0 || lines[last - 1]?.includes('Exception ignored')) return undefined;
  const text = lines[last + 1] ?? 'A traceback that was cut short';
  // These say only that a collective broke, which is what every healthy rank sees.
  const isCollective = /DistBackendError|DistNetworkError|NCCL error|gloo\/transport/.test(text);
  return { kind: isCollective ? 'peer_lost' : 'user_code', text };
}

function startOf(message: string, text: string): LogEvent | undefined {
  if (TORCHRUN_START.test(message)) {
    return {
      kind: 'start',
      text,
      round: /restart_count=(\d+)/.exec(message)?.[1],
      world_size: numberIn(message, /global_world_sizes=\[(\d{1,7})/),
      nodes: numberIn(message, /group_world_size=(\d{1,7})/),
    };
  }
  const [, round, members] = DLROVER_START.exec(message) ?? [];
  if (members !== undefined)
    return { kind: 'start', text, round: `dlrover ${round}`, nodes: members.split(',').length };
  const size = numberIn(message, WORLD);
  return size === undefined ? undefined : { kind: 'world', text, world_size: size };
}

export function eventsOf(message: string): LogEvent[] {
  const text = message.split('\n', 1)[0]!;
  const start = startOf(message, text);
  const failure = failureOf(message);
  const events: (LogEvent | undefined)[] = [
    // An error that quotes the world size starts nothing.
    failure && start?.kind === 'world' && (failure.text === text || !WORLD.test(text))
      ? undefined
      : start,
    failure,
    FINISHED.test(message) ? { kind: 'finished', text } : undefined,
    LAUNCHER_EXIT.test(message) ? { kind: 'aborted', text } : undefined,
    ENDED.test(message) ? { kind: 'ended', text } : undefined,
  ];
  return events
    .filter((event) => event !== undefined)
    .map((event) => ({ ...event, text: event.text.trim().slice(0, MAX_TEXT_LENGTH) }));
}

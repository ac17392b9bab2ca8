import { expect, jest, test } from '@jest/globals';
import { eventsOf } from '../../../src/trace/readers/log/events.js';
import { parseHeader } from '../../../src/trace/readers/log/line.js';
import { clock, type Files, findingOf, nvrx, onJob, range, stepLine } from './support.js';

jest.setTimeout(120_000);

const TIMEOUT = 'Watchdog caught collective operation timeout: WorkNCCL(SeqNum=9)';
const traceback = (error: string, call = 'step()') => [
  'Traceback (most recent call last):',
  '  File "t.py", line 3, in main',
  `    ${call}`,
  error,
];
const merged = (files: Files) =>
  onJob(files, (trace) =>
    trace.database.rows('SELECT rank, node, level, message FROM logs ORDER BY time, part, line'),
  );

test.each([
  ['I0706 16:49:36.945926 1401 pyconfig.py:559] text', { level: 'INFO', month: '07' }],
  [
    '[E302 08:15:04.123456789 ProcessGroupNCCL.cpp:616] text',
    { level: 'ERROR', month: '3', day: '02' },
  ],
  ['[2025-03-02 08:15:04,271] [WARNING] text', { level: 'WARNING', year: '2025' }],
  ['2021-03-08 12:31:36 | INFO | text', { level: 'INFO', clock: '12:31:36' }],
  ['gpu-1:34:35 [0] net.cc:12 NCCL WARN text', { level: 'WARNING', node: 'gpu-1' }],
  [
    '[1667117403.755480] [gpu-2:17:0]   ucc_context.c:240  UCC  ERROR text',
    { level: 'ERROR', node: 'gpu-2' },
  ],
  [
    'slurmstepd: error: *** JOB 1 ON a CANCELLED AT 2025-03-02T08:15:04 ***',
    { level: 'ERROR', day: '02' },
  ],
])('the header of %s is read', (line, header) => {
  expect(parseHeader(line)).toMatchObject(header);
});

test.each([
  ['out_of_memory', 'slurmstepd: error: Detected 1 oom_kill event in StepId=1.0'],
  [
    'out_of_memory',
    'worker-1 status change: Running to Failed, by the event MODIFIED. Exit reason is OOMKilled',
  ],
  ['hardware', 'NVRM: Xid (PCI:0000:1b:00): 79, pid=1'],
  ['network', 'NCCL WARN NET/IB : Got completion from peer a with error 12'],
  ['scheduler', '*** JOB 1 ON a CANCELLED AT 2025-03-02T08:15:04 DUE TO TIME LIMIT ***'],
  ['timeout', 'ucc_schedule.h:127  UCC  WARN  timeout 300 sec has expired on task 0x1'],
  [
    'timeout',
    traceback(
      'RuntimeError: [gloo/transport/tcp/unbound_buffer.cc:81] Timed out waiting 1800000ms for recv',
    ).join('\n'),
  ],
  [
    'peer_lost',
    traceback('RuntimeError: [gloo/transport/tcp/pair.cc:534] Connection closed by peer').join(
      '\n',
    ),
  ],
  ['user_code', traceback("KeyError: 'x'", 'retry_on(OutOfMemoryError)').join('\n')],
  [undefined, 'Setting the timeout to 600 s; 3 GiB of memory are free'],
])('%s is told from %j', (kind, message) => {
  expect(eventsOf(message)[0]?.kind).toBe(kind);
});

test('files are merged by time, and a traceback stays with its record', async () => {
  const lines = traceback('ValueError: x');
  expect(
    await merged({
      'a.log': [`  0: ${nvrx(1, 0, 'INFO', 'one')}`, `  0: ${nvrx(3, 0, 'INFO', 'three')}`],
      'b.log': [nvrx(2, 3, 'ERROR', 'two'), ...lines],
    }),
  ).toEqual([
    { rank: 0, node: 'gpu-0', level: 'INFO', message: 'one' },
    { rank: 3, node: 'gpu-1', level: 'ERROR', message: ['two', ...lines].join('\n') },
    { rank: 0, node: 'gpu-0', level: 'INFO', message: 'three' },
  ]);
});

test.each([
  ['srun -l', (rank: number) => ` ${rank}: `],
  ['torchrun', (rank: number) => `0: [default${rank}]:[rank${rank}]: `],
])('tracebacks that %s interleaves come apart whole', async (_, prefix) => {
  const chained = [
    ...traceback('KeyError: 1'),
    '',
    'During handling of the above exception, another exception occurred:',
    '',
    ...traceback('OSError: 2'),
  ];
  const rows = await merged({
    'slurm-1.out': chained.flatMap((line) => [prefix(1) + line, prefix(2) + line]),
  });
  expect(rows).toMatchObject([1, 2].map((rank) => ({ rank, message: chained.join('\n') })));
});

test('a log in UTF-16 with Windows line ends reads the same', async () => {
  const lines = [nvrx(2, 3, 'ERROR', '실패'), ...traceback('ValueError: x')];
  const saved = Buffer.from(`\ufeff${lines.join('\r\n')}`, 'utf16le');
  expect(await merged({ 'a.log': saved })).toEqual(await merged({ 'a.log': lines }));
});

test('the cause is found even where a skewed clock puts a time-out before it', async () => {
  const { metrics, tables, severity } = await findingOf('job_failure', {
    'a.log': [
      nvrx(5, 0, 'ERROR', TIMEOUT),
      nvrx(6, 0, 'ERROR', 'teardown'),
      ...traceback('AttributeError: gone'),
    ],
    'b.log': [
      nvrx(9, 3, 'ERROR', 'failed'),
      ...traceback('torch.OutOfMemoryError: CUDA out of memory'),
    ],
  });
  expect(severity).toBe('error');
  expect(metrics).toMatchObject({
    kind: 'out_of_memory',
    rank: 3,
    node: 'gpu-1',
    place: 'b.log:1',
  });
  expect(tables.consequences!.map(({ kind }) => kind)).toEqual(['timeout', 'user_code']);
});

test('with time-outs alone no cause is claimed, and the silent rank is named', async () => {
  const { metrics, summary } = await findingOf('job_failure', {
    log: [
      nvrx(0, 0, 'INFO', 'world_size=4'),
      ...[0, 1, 3].map((rank) => nvrx(9, rank, 'ERROR', TIMEOUT)),
    ],
  });
  expect(metrics.kind).toBe('unknown');
  expect(summary).toContain('reported nothing: 2.');
});

test("without a cause, torchrun's own verdict names the rank", async () => {
  const verdict = [
    'Root Cause (first observed failure):',
    '[0]:',
    '  host      : gpu-7',
    '  rank      : 5 (local_rank: 1)',
    '  exitcode  : -9 (pid: 1)',
  ];
  const { metrics } = await findingOf('job_failure', {
    log: [
      ...traceback('torch.distributed.elastic.multiprocessing.errors.ChildFailedError: '),
      ...verdict,
    ],
  });
  expect(metrics).toMatchObject({
    kind: 'unknown',
    rank: 5,
    node: 'gpu-7',
    message: expect.stringContaining('-9'),
  });
});

test('a file without years is set in order with one that has them', async () => {
  const { metrics } = await findingOf('job_failure', {
    'a.log': [nvrx(9, 0, 'ERROR', 'CUDA out of memory')],
    'rank1.log': ['E0302 08:00:04.000 1 a.cc:1] uncorrectable ECC error'],
  });
  expect(metrics).toMatchObject({ kind: 'hardware', rank: 1, time: `${clock(4)}.000` });
});

const steps = (from: number, to: number, start: number) =>
  range(from, to).map((step) => nvrx(start + step - from, 0, 'INFO', stepLine(step)));

test.each([
  ['running', true, []],
  ['stopped', false, []],
  ['finished', true, ['== JOB SUMMARY ==']],
  ['failed', true, ['== JOB SUMMARY ==', '  Status: FAILED (exit 1)']],
  ['failed', false, traceback('ValueError: x')],
  [
    'finished',
    false,
    [...traceback('OSError: retried'), ...steps(3, 6, 4), 'done training in 7 seconds'],
  ],
])('a job is %s when fresh is %s and its log ends in %j', async (status, isFresh, end) => {
  const { metrics } = await findingOf(
    'job_status',
    { log: [...steps(0, 3, 1), ...end] },
    { isFresh },
  );
  expect(metrics).toMatchObject({ status, restarts: 0 });
});

test("DLRover's rounds give restarts and sizes, and steps run twice lower goodput", async () => {
  const round = (second: number, number: number, nodes: string) =>
    `[${clock(second)},000] [INFO] [rdzv_manager.py:1:log] Completed ${number} round rendezvous of elastic-training is {${nodes}}`;
  const { metrics, tables } = await findingOf('job_status', {
    'master.log': [round(0, 0, '0: 0, 1: 1, 2: 2'), round(70, 1, '0: 0, 2: 1')],
    'worker.log': [...steps(0, 30, 1), nvrx(31, 1, 'ERROR', 'GPU is lost'), ...steps(20, 50, 71)],
  });
  expect(metrics).toMatchObject({
    restarts: 1,
    repeated_steps: 10,
    wall_seconds: 100,
    goodput_percent: 50,
  });
  expect(tables.attempts).toMatchObject([
    { nodes: 3, failure: 'hardware' },
    { nodes: 2, first_step: 20, failure: null },
  ]);
});

test('the rendezvous that every node logs is one start', async () => {
  const lines = [
    '[default] Rendezvous complete for workers. Result:',
    '  restart_count=0',
    '  global_world_sizes=[16, 16]',
  ];
  const agent = (second: number) =>
    lines.map((line) => `I0302 08:00:0${second}.000 7 torch/distributed/elastic/api.py:5] ${line}`);
  const { metrics } = await findingOf('job_status', {
    'a.log': agent(0),
    'b.log': agent(2),
    'c.log': steps(0, 5, 1),
  });
  expect(metrics).toMatchObject({ restarts: 0, world_size: 16 });
});

test.each([
  ['from a rank that starts late', [], [nvrx(8, 1, 'INFO', 'world_size=4')]],
  [
    'in a traceback',
    steps(0, 3, 1),
    [nvrx(8, 1, 'ERROR', 'failed'), ...traceback('OSError: x', 'init(world_size=4)')],
  ],
])('a world size %s is no restart', async (_, before, after) => {
  const { metrics } = await findingOf('job_status', {
    log: [...before, nvrx(7, 0, 'ERROR', 'GPU is lost'), ...after],
  });
  expect(metrics).toMatchObject({ status: 'failed', restarts: 0 });
});

test.each([
  ['srun: error: gpu-1: task 3: Exited with exit code 1', {}],
  ['gpu-1.hsn: rank 3 died from signal 6 and dumped core', { rank: 3, node: 'gpu-1.hsn' }],
  ['gpu-1: rank 3 died from signal 15', { rank: null }],
  [
    'mpirun noticed that process rank 3 with PID 0 on node gpu-1 exited on signal 9 (Killed).',
    { rank: 3, node: 'gpu-1' },
  ],
  [
    `[${clock(9)},000] [ERROR] [launch.py:1:stop] ['python', '${'-x '.repeat(200)}'] exits with return code = 1`,
    { message: 'The command exits with return code = 1' },
  ],
])('a fresh log that ends in %.60s is of a failed job', async (last, blamed) => {
  const files = { log: ['starting', last] };
  const { metrics, severity } = await findingOf('job_failure', files, { isFresh: true });
  expect([severity, metrics]).toMatchObject(['error', blamed]);
});

test("a step that was under way at srun's error is no restart, and two are a job that went on", async () => {
  const statusAfter = async (more: number) => {
    const log = [...steps(0, 3, 1), 'srun: error: a: task 1: Killed', ...steps(3, 3 + more, 5)];
    return (await findingOf('job_status', { log }, { isFresh: true })).metrics;
  };
  expect(await statusAfter(1)).toMatchObject({ status: 'failed', restarts: 0 });
  expect(await statusAfter(2)).toMatchObject({ status: 'running', restarts: 0 });
});

test("pdsh's prefix names the node, and an exception's name is none", async () => {
  const lines = [`[${clock(1)},000] [ERROR] failed`, ...traceback('KeyError: 1')];
  const rows = await merged({
    'a.log': lines.flatMap((line) => [`gpu-1: ${line}`, `gpu-2: ${line}`]),
  });
  const message = ['failed', ...traceback('KeyError: 1')].join('\n');
  expect(rows).toMatchObject(['gpu-1', 'gpu-2'].map((node) => ({ node, message })));
});

test('a message that follows a progress bar on its line has its own time', async () => {
  const { metrics, summary } = await findingOf('job_failure', {
    'slurm.out': [
      '9it [00:03,  7.00s/it]slurmstepd: error: *** JOB 1 ON a CANCELLED AT 2019-03-02T08:00:04 ***',
    ],
  });
  expect(metrics.time).toBe(`${clock(4)}.000`);
  expect(summary).toContain('scancel');
});

test.each([
  ['debug output', 'fabric: variable not set\n'.repeat(4000)],
  ['a hole of zero bytes', `${'loading\n'.repeat(1000)}${'\0'.repeat(3000)}`],
])('a log that begins with %s is told by its end', async (_, start) => {
  const { metrics } = await findingOf('job_failure', { 'train.o4711': `${start}GPU is lost\n` });
  expect(metrics).toMatchObject({ kind: 'hardware', message: 'GPU is lost' });
});

test.each([
  [
    'W0000 00:00:1755715039.993878 19 a.cc:699] text',
    { level: 'WARNING', epoch: '1755715039.993878' },
  ],
  ['2025-08-21 02:37:18.288748: E xla/a.cc:32] text', { level: 'ERROR', day: '21' }],
])("XLA's header %s is read", (line, header) => {
  expect(parseHeader(line)).toMatchObject({ ...header, message: 'text' });
});

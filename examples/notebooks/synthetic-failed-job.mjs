// Writes the files of a synthetic job that fails twice: a log for each rank in NVRx's format, the
// launcher's log, and an nccl-tests table. No GPU was involved: all follows from the constants here.
// Usage: node synthetic-failed-job.mjs FOLDER
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const [folder = '_build/failed-job'] = process.argv.slice(2);
const GPUS_PER_NODE = 4;
const PARAMETERS = 7e9;
const TOKENS = 384 * 4096;
const FLOPS = 400e12;
const CHECKPOINT_EVERY = 50;
const CHECKPOINT_SECONDS = 40;
const TIMEOUT_SECONDS = 600;
const START = Date.UTC(2025, 2, 2, 8);

const files = new Map();
let seconds = 0;

function write(name, text) {
  files.set(name, `${files.get(name) ?? ''}${text}\n`);
}

const clock = () =>
  new Date(START + seconds * 1000).toISOString().slice(0, -1).replace('T', ' ').replace('.', ',');
const launcher = (level, text) =>
  write('slurm-4711.out', `[${clock()}] torch.distributed.elastic: [${level}] ${text}`);
const traceback = (call, error) =>
  `Traceback (most recent call last):\n  File "train.py", line 88, in step\n    ${call}\n${error}`;

function attempt({ round, nodes, from, to, culprit, error }) {
  const world = nodes.length * GPUS_PER_NODE;
  const log = (rank, level, text) => {
    const node = nodes[Math.floor(rank / GPUS_PER_NODE)];
    const place = `${rank}(${rank % GPUS_PER_NODE})`;
    write(
      `logs/${node}-gpu${rank % GPUS_PER_NODE}.log`,
      `${clock()} [${level}] [${node}] [workload:${place} infra:${place}] train.py:88 ${text}`,
    );
  };
  const ranks = [...Array(world).keys()];
  launcher(
    'INFO',
    `[default] Rendezvous complete for workers. Result:\n  restart_count=${round}\n  group_world_size=${nodes.length}\n  global_world_sizes=[${world}]`,
  );
  seconds += 45;
  for (let step = from; step <= to; step++) {
    const pause = step > from && step % CHECKPOINT_EVERY === 0 ? CHECKPOINT_SECONDS : 0;
    const time = ((6 * PARAMETERS * TOKENS) / world / FLOPS) * (1 + Math.sin(step) / 200) + pause;
    const rate = TOKENS / world / time;
    const tflops = (6 * PARAMETERS * rate) / 1e12;
    const loss = 2 + 9 / (1 + step / 30);
    seconds += time;
    const figures = `seconds: ${time.toFixed(3)}, TFLOP/s/device: ${tflops.toFixed(3)}, Tokens/s/device: ${rate.toFixed(3)}`;
    log(0, 'INFO', `completed step: ${step}, ${figures}, loss: ${loss.toFixed(3)}`);
  }
  seconds += 3;
  log(culprit, 'ERROR', `step failed\n${traceback('loss.backward()', error)}`);
  seconds += TIMEOUT_SECONDS;
  for (const rank of ranks.filter((each) => each !== culprit))
    log(
      rank,
      'ERROR',
      'Watchdog caught collective operation timeout: WorkNCCL(OpType=ALLREDUCE) ran for 600000 milliseconds before timing out.',
    );
  seconds += 5;
  launcher('ERROR', 'failed (exitcode: -6) local_rank: 0 (pid: 5120) of binary: python');
  seconds += 30;
}

attempt({
  round: 0,
  nodes: ['gpu-01', 'gpu-02', 'gpu-03', 'gpu-04'],
  from: 0,
  to: 237,
  culprit: 9,
  error: 'RuntimeError: CUDA error: uncorrectable ECC error encountered',
});
attempt({
  round: 1,
  nodes: ['gpu-01', 'gpu-02', 'gpu-04'],
  from: 200,
  to: 211,
  culprit: 5,
  error: 'torch.OutOfMemoryError: CUDA out of memory. Tried to allocate 2.00 GiB',
});
write('slurm-4711.out', '=== JOB SUMMARY ===\n  Status: FAILED (exit 1)');

for (let rank = 0; rank < 16; rank++)
  write('all_reduce.txt', `#  Rank ${rank} Pid 1 on gpu-0${1 + (rank >> 2)} device ${rank % 4}`);
write('all_reduce.txt', '#  size  count  type  redop  time  algbw  busbw  #wrong');
for (let bytes = 1024; bytes <= 2 ** 32; bytes *= 4) {
  const time = 90 + bytes / 24e3;
  const figures = [time, bytes / time / 1e3, (bytes / time / 1e3) * (30 / 16)];
  write(
    'all_reduce.txt',
    `${bytes} ${bytes / 4} float sum ${figures.map((each) => each.toFixed(2)).join(' ')} 0`,
  );
}

mkdirSync(path.join(folder, 'logs'), { recursive: true });
for (const [name, text] of files) writeFileSync(path.join(folder, name), text);

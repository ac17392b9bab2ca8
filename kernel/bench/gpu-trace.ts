/** A synthetic PyTorch profile of any size, laid out as Kineto writes one: each kind of event apart. */
import { writeFile } from 'node:fs/promises';

const CALLS_PER_STEP = 1000;
const CALL_MICROS = 40;
const PYTHON_FRAMES = 10;
/** About what one call takes in the file. */
const CALL_BYTES = 4200;
const TEMPLATE = 'at::native::Functor<c10::BFloat16, float>, std::array<char*, 3ul>, '.repeat(4);

function span(
  cat: string,
  name: string,
  tid: number,
  ts: number,
  dur: number,
  args: string,
): string {
  const pid = tid < 100 ? 0 : 100;
  return `  {\n    "ph": "X", "cat": "${cat}", "name": "${name}", "pid": ${pid}, "tid": ${tid},\n    "ts": ${ts.toFixed(3)}, "dur": ${dur.toFixed(3)},\n    "args": {\n      ${args}\n    }\n  },\n`;
}

function arrow(ph: string, id: number, ts: number): string {
  return `  {\n    "ph": "${ph}", "id": ${id}, "pid": 100, "tid": 100, "ts": ${ts.toFixed(3)},\n    "cat": "ac2g", "name": "ac2g"\n  },\n`;
}

function ops(call: number, ts: number): string {
  const side = 64 * (1 + (call % 16));
  const dims = `[[${side}, 512], [512, ${side}]]`;
  const args = `"External id": ${call}, "Input type": ["c10::BFloat16", "c10::BFloat16"], "Input Strides": [[512, 1], [1, 512]], "Input Dims": ${dims}, "Ev Idx": ${call}`;
  const name = call % 4 === 0 ? 'aten::mm' : `aten::op${call % 30}`;
  const step = `ProfilerStep#${call / CALLS_PER_STEP}`;
  return (
    (call % CALLS_PER_STEP === 0
      ? span('user_annotation', step, 100, ts, CALLS_PER_STEP * CALL_MICROS, '"Ev Idx": 0')
      : '') +
    span('cpu_op', 'aten::wrapper', 100, ts + 11, 20, args) +
    span('cpu_op', name, 100, ts + 12, 15, args)
  );
}

function frames(call: number, ts: number): string {
  return Array.from({ length: PYTHON_FRAMES }, (_, depth) => {
    const id = call * PYTHON_FRAMES + depth;
    const name = `torch/nn/modules/module.py(${(id * 7919) % 1500}): forward`;
    const args = `"Python parent id": ${id - 1}, "Python id": ${id}, "Ev Idx": ${id}`;
    return span('python_function', name, 100, ts + depth, CALL_MICROS - 2 * depth, args);
  }).join('');
}

function work(call: number, ts: number): string {
  const isCollective = call % 100 === 99;
  const name = isCollective
    ? 'ncclDevKernel_Generic'
    : `void kernel${call % 60}<${TEMPLATE}4>(int)`;
  const stream = isCollective ? 8 : 7;
  const args = `"device": 0, "stream": ${stream}, "correlation": ${call}, "grid": [64, 1, 1], "block": [256, 1, 1]`;
  const duration = isCollective ? 900 : 5 + ((call * 7919) % 30_000) / 1000;
  return (
    span('cuda_runtime', 'cudaLaunchKernel', 100, ts + 14, 5, `"correlation": ${call}`) +
    arrow('s', call, ts + 14) +
    span('kernel', name, stream, ts + 25, duration, args) +
    arrow('f', call, ts + 25)
  );
}

function* text(calls: number, rank: number): Generator<string> {
  yield `{\n  "distributedInfo": {"rank": ${rank}},\n  "traceEvents": [\n`;
  for (const kind of [ops, frames, work]) {
    for (let first = 0; first < calls; first += CALLS_PER_STEP) {
      const numbers = Array.from({ length: CALLS_PER_STEP }, (_, index) => first + index);
      yield numbers
        .map((call) => kind(call, 3.7e12 + call * CALL_MICROS + (call % 997) / 1000))
        .join('');
    }
  }
  yield '  {"name": "Record Window End", "ph": "i", "ts": 0}\n  ]\n}\n';
}

export function writeSyntheticTrace(file: string, bytes: number, rank = 0): Promise<void> {
  return writeFile(file, text(bytes / CALL_BYTES, rank));
}

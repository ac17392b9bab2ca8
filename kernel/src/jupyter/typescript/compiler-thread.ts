import { parentPort } from 'node:worker_threads';
import { Checker } from './checker.js';
import type { CompilerCall, CompilerMethods, CompilerReply } from './compiler-protocol.js';
import { completeness, emit } from './emit.js';

const checker = new Checker();

const methods: CompilerMethods = {
  check: (declarations, source) => checker.check(declarations, source),
  complete: (declarations, source, offset) => checker.complete(declarations, source, offset),
  inspect: (declarations, source, offset) => checker.inspect(declarations, source, offset),
  emit,
  completeness,
};

function answer({ id, method, args }: CompilerCall): CompilerReply {
  try {
    return { id, value: (methods[method] as (...given: unknown[]) => unknown)(...args) };
  } catch (error) {
    return { id, error };
  }
}

// Reads and binds every declaration file now, rather than in the first cell.
const WARM_UP = 'const ready = [1].map((n) => n + 1);';
checker.check('', WARM_UP);
emit(WARM_UP, 'cell');
parentPort?.on('message', (call: CompilerCall) => parentPort?.postMessage(answer(call)));

import { Worker } from 'node:worker_threads';
import { builtModule } from '../../io/paths.js';
import type { CompilerCall, CompilerMethods, CompilerReply } from './compiler-protocol.js';

/** Deeply nested types overflow a worker's default stack. */
const STACK_MIB = 16;

interface Waiting {
  resolve: (value: never) => void;
  reject: (error: unknown) => void;
}

/** The TypeScript compiler, in a thread of its own: it takes seconds to load, and magics need not wait. */
export class Compiler {
  private thread: Worker | undefined;
  private readonly waiting = new Map<number, Waiting>();
  private calls = 0;

  /** Calls are answered in order. If the thread dies they fail, and the next one starts another. */
  call<Method extends keyof CompilerMethods>(
    method: Method,
    ...args: Parameters<CompilerMethods[Method]>
  ): Promise<ReturnType<CompilerMethods[Method]>> {
    const id = ++this.calls;
    this.start().postMessage({ id, method, args } satisfies CompilerCall);
    return new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }));
  }

  start(): Worker {
    this.thread ??= new Worker(builtModule('jupyter/typescript/compiler-thread.js'), {
      resourceLimits: { stackSizeMb: STACK_MIB },
    })
      .on('message', (reply: CompilerReply) => {
        const waiting = this.waiting.get(reply.id);
        this.waiting.delete(reply.id);
        if ('error' in reply) waiting?.reject(reply.error);
        else waiting?.resolve(reply.value as never);
      })
      .on('error', (error) => {
        this.thread = undefined;
        for (const { reject } of this.waiting.values()) reject(error);
        this.waiting.clear();
      });
    return this.thread;
  }
}

import { EventEmitter, once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { builtModule } from '../../io/paths.js';
import { Interrupts } from './interrupts.js';
import type {
  FromSocketThread,
  Outgoing,
  Request,
  SocketThreadData,
  ToSocketThread,
} from './messages.js';

interface TransportEvents {
  request: [Request];
  interrupt: [];
  shutdown: [];
  error: [Error];
}

/** The main thread's end of the socket thread. Sending works even from inside a busy loop. */
export class Transport extends EventEmitter<TransportEvents> {
  readonly interrupts = new Interrupts();
  private readonly thread: Worker;
  private early: FromSocketThread[] | undefined = [];

  constructor(connectionFile: string, kernelInfo: object) {
    super();
    const workerData: SocketThreadData = {
      connectionFile,
      kernelInfo,
      interruptMemory: this.interrupts.memory,
    };
    this.thread = new Worker(builtModule('jupyter/protocol/socket-thread.js'), { workerData });
    this.thread.on('error', (error) => this.emit('error', error));
    this.thread.on('message', (message: FromSocketThread) =>
      this.early ? this.early.push(message) : this.deliver(message),
    );
  }

  /** Starts emitting. Messages that came before have waited. */
  start(): void {
    for (const message of this.early?.splice(0) ?? []) this.deliver(message);
    this.early = undefined;
  }

  private deliver(message: FromSocketThread): void {
    if (message.kind === 'request') this.emit('request', message.request);
    else this.emit(message.kind);
  }

  send(message: Outgoing): void {
    this.thread.postMessage({ kind: 'send', message } satisfies ToSocketThread);
  }

  /** Resolves once everything sent has left. */
  async close(): Promise<void> {
    this.thread.postMessage({ kind: 'close' } satisfies ToSocketThread);
    await once(this.thread, 'exit');
  }
}

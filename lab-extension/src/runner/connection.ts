import type { Kernel, KernelMessage } from '@jupyterlab/services';
import type { JSONObject } from '@lumino/coreutils';
import { WORKBENCH_TARGET } from '../../../schemas/display/channels.js';
import type { WorkbenchReply, WorkbenchRequest } from '../../../schemas/workbench.js';
import type { RunListener } from './tokens.js';

type WithoutId<Each> = Each extends unknown ? Omit<Each, 'id'> : never;
/** A connection gives it its id. */
export type Request = WithoutId<Exclude<WorkbenchRequest, { type: 'cancel' }>>;

export interface Answer {
  reply: WorkbenchReply;
  buffers: Uint8Array[];
}

export interface RequestListener extends RunListener {
  /** The request has come to stand behind a running cell, or has had its turn after that. */
  onQueued?(isQueued: boolean): void;
}

interface Waiting extends RequestListener {
  resolve(answer: Answer): void;
  reject(error: Error): void;
}

/** A busy kernel that leaves a request unread for this long is running a cell. */
const PATIENCE_MS = 300;

const STOPPED = 'Stopped.';

const connections = new WeakMap<Kernel.IKernelConnection, Connection>();

function toBytes(buffer: ArrayBuffer | ArrayBufferView): Uint8Array {
  return ArrayBuffer.isView(buffer)
    ? new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength)
    : new Uint8Array(buffer);
}

/** Requests and replies over one comm to a kernel. After a restart the comm is opened anew. */
export class Connection {
  private readonly waiting = new Map<number, Waiting>();
  /** The requests that stand behind a running cell. */
  private readonly queued = new Set<number>();
  private comm: Kernel.IComm | undefined;
  private lastId = 0;

  static to(kernel: Kernel.IKernelConnection): Connection {
    if (!connections.has(kernel)) connections.set(kernel, new Connection(kernel));
    return connections.get(kernel)!;
  }

  private constructor(private readonly kernel: Kernel.IKernelConnection) {
    kernel.statusChanged.connect((_, status) => {
      if (['restarting', 'autorestarting', 'dead'].includes(status)) this.drop();
    });
    kernel.disposed.connect(() => this.drop());
    // Services that this page has started would otherwise run on, with nothing to stop them.
    window.addEventListener('pagehide', () => void (this.comm?.isDisposed || this.comm?.close()));
  }

  /** A request would have to wait for a cell. */
  get hasQueue(): boolean {
    return this.queued.size > 0;
  }

  request(request: Request, listener: RequestListener): Promise<Answer> {
    const id = ++this.lastId;
    const { signal } = listener;
    let isRead = false;
    const cancel = (): void => {
      this.comm?.send({ type: 'cancel', id });
      // Otherwise the kernel says so itself, once the command has stopped.
      if (!isRead) this.waiting.get(id)?.reject(new Error(STOPPED));
    };
    return new Promise<Answer>((resolve, reject) => {
      if (signal?.aborted) throw new Error(STOPPED);
      const { done } = this.open().send({ ...request, id } as JSONObject);
      this.waiting.set(id, { ...listener, resolve, reject });
      signal?.addEventListener('abort', cancel);
      void this.watchQueue(id, done).then(() => (isRead = true));
    }).finally(() => {
      this.waiting.delete(id);
      signal?.removeEventListener('abort', cancel);
    });
  }

  /** `read` settles when the kernel has taken the request, which is before it has the answer. */
  private async watchQueue(id: number, read: Promise<unknown>): Promise<void> {
    const watch = setInterval(() => {
      if (this.kernel.status !== 'busy' || this.queued.has(id)) return;
      this.queued.add(id);
      this.waiting.get(id)?.onQueued?.(true);
    }, PATIENCE_MS);
    await read.catch(() => undefined);
    clearInterval(watch);
    if (this.queued.delete(id)) this.waiting.get(id)?.onQueued?.(false);
  }

  private open(): Kernel.IComm {
    if (this.comm && !this.comm.isDisposed) return this.comm;
    const comm = (this.comm = this.kernel.createComm(WORKBENCH_TARGET));
    comm.onMsg = (message) => this.receive(message);
    comm.onClose = () =>
      this.drop('This kernel and the extension differ. Run "pccx install" and restart both.');
    comm.open();
    return comm;
  }

  private receive({ content, buffers = [] }: KernelMessage.ICommMsgMsg): void {
    const reply = content.data as WorkbenchReply;
    const waiting = this.waiting.get(reply.id);
    switch (reply.type) {
      case 'progress':
        return waiting?.onProgress?.(reply);
      case 'note':
        return waiting?.onNote?.(reply.text);
      case 'chunk':
        return waiting?.onChunk?.(reply.text);
      case 'started':
        return waiting?.onStarted?.(reply);
      case 'error':
        return waiting?.reject(new Error(reply.message));
      default:
        // A cancellation may cross the answer on its way.
        if (waiting?.signal?.aborted) return waiting.reject(new Error(STOPPED));
        return waiting?.resolve({ reply, buffers: buffers.map(toBytes) });
    }
  }

  private drop(reason: string = 'The kernel has stopped.'): void {
    this.comm = undefined;
    for (const waiting of this.waiting.values()) waiting.reject(new Error(reason));
  }
}

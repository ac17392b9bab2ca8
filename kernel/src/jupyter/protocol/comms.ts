import { randomUUID } from 'node:crypto';
import type { Request } from './messages.js';

export type CommRequest = Request<'comm_open' | 'comm_msg' | 'comm_close'>;

export interface CommMessage {
  data: Record<string, unknown>;
  buffers: Uint8Array[];
}

export type CommListener = (message: CommMessage) => unknown;

/** Called when the front end opens a comm to the target that it was registered for. */
export type CommTarget = (comm: Comm, opening: CommMessage) => unknown;

type Publish = (type: string, content: object, buffers?: Uint8Array[]) => void;

/** A two-way channel to the front end, for JSON and binary buffers. */
export interface Comm {
  readonly id: string;
  readonly target: string;
  send(data: object, buffers?: Uint8Array[]): void;
  close(data?: object): void;
  /** The kernel stays busy until a promise that this returns has settled. */
  onMessage?: CommListener;
  onClose?: CommListener;
}

export class Comms {
  private readonly targets = new Map<string, CommTarget>();
  private readonly opened = new Map<string, Comm>();

  constructor(private readonly publish: Publish) {}

  /** Lets the front end open comms to `name`. A later registration replaces an earlier one. */
  register(name: string, target: CommTarget): void {
    this.targets.set(name, target);
  }

  /** Opens a comm to a target that the front end has registered. */
  open(target: string, data: object = {}, buffers?: Uint8Array[]): Comm {
    const comm = this.create(randomUUID(), target);
    this.publish('comm_open', { comm_id: comm.id, target_name: target, data }, buffers);
    return comm;
  }

  info(target?: string | null): Record<string, { target_name: string }> {
    const comms = [...this.opened.values()].filter((comm) => !target || comm.target === target);
    return Object.fromEntries(comms.map((comm) => [comm.id, { target_name: comm.target }]));
  }

  targetOf(request: CommRequest): string | undefined {
    if (request.type === 'comm_open') return request.content.target_name;
    return this.opened.get(request.content.comm_id)?.target;
  }

  async receive(request: CommRequest): Promise<void> {
    const { comm_id: id, data } = request.content;
    const message = { data, buffers: request.buffers };
    if (request.type === 'comm_open') {
      await this.accept(this.create(id, request.content.target_name), message);
      return;
    }
    const comm = this.opened.get(id);
    if (request.type === 'comm_close') this.opened.delete(id);
    await (request.type === 'comm_close' ? comm?.onClose : comm?.onMessage)?.(message);
  }

  /** The protocol asks that a comm which nobody takes is closed at once. */
  private async accept(comm: Comm, opening: CommMessage): Promise<void> {
    const target = this.targets.get(comm.target);
    if (!target) return comm.close();
    try {
      await target(comm, opening);
    } catch (error) {
      comm.close();
      throw error;
    }
  }

  private create(id: string, target: string): Comm {
    const comm: Comm = {
      id,
      target,
      send: (data, buffers) => {
        if (this.opened.has(id)) this.publish('comm_msg', { comm_id: id, data }, buffers);
      },
      close: (data = {}) => {
        if (this.opened.delete(id)) this.publish('comm_close', { comm_id: id, data });
      },
    };
    this.opened.set(id, comm);
    return comm;
  }
}

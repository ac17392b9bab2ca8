import type { Header, RequestContent, RequestType } from '../../../../schemas/jupyter.js';

export const PROTOCOL_VERSION = '5.3';

export type Channel = 'shell' | 'control' | 'stdin' | 'iopub';

/** Where a message came from, and so where its reply goes. */
export interface Origin {
  channel: Channel;
  identities: Uint8Array[];
  header: Header;
}

/** A message whose signature and content have been checked. */
export type Request<Type extends RequestType = RequestType> = {
  [Each in Type]: Origin & { type: Each; content: RequestContent<Each>; buffers: Uint8Array[] };
}[Type];

export interface Outgoing {
  channel: Channel;
  type: string;
  content: object;
  parent?: Header;
  identities?: Uint8Array[];
  buffers?: Uint8Array[];
}

export type Reply = { status: string } & Record<string, unknown>;

export interface ErrorContent {
  ename: string;
  evalue: string;
  traceback: string[];
}

/** Between the main thread, which runs cells, and the thread that owns the sockets. */
export type ToSocketThread = { kind: 'send'; message: Outgoing } | { kind: 'close' };
export type FromSocketThread =
  { kind: 'request'; request: Request } | { kind: 'interrupt' } | { kind: 'shutdown' };

export interface SocketThreadData {
  connectionFile: string;
  interruptMemory: SharedArrayBuffer;
  kernelInfo: object;
}

export function replyTo({ channel, identities, header }: Origin, content: object): Outgoing {
  const type = header.msg_type.replace(/_request$/, '_reply');
  return { channel, identities, parent: header, type, content };
}

export function statusOf(state: 'starting' | 'busy' | 'idle', parent?: Header): Outgoing {
  return { channel: 'iopub', type: 'status', parent, content: { execution_state: state } };
}

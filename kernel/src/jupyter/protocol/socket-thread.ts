// Owns the sockets, so that the heartbeat and the control channel answer while a cell is busy.
import { readFileSync, writeSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { Publisher, Reply, Router } from 'zeromq';
import { z } from 'zod';
import { ConnectionFile, REQUEST_CONTENTS, type RequestType } from '../../../../schemas/jupyter.js';
import { errorCode, errorMessage, UserError } from '../../io/errors.js';
import { Batcher } from './batcher.js';
import { Interrupts } from './interrupts.js';
import {
  type Channel,
  type FromSocketThread,
  type Origin,
  type Outgoing,
  replyTo,
  type Request,
  type SocketThreadData,
  statusOf,
  type ToSocketThread,
} from './messages.js';
import { type Decoded, Wire } from './wire.js';

const PARENT_POLL_MS = 500;
/** How long the main thread has to tidy up before the process is ended for it. */
const SHUTDOWN_LIMIT_MS = 4000;
const LAST_SEND_MS = 100;

const { connectionFile, interruptMemory, kernelInfo } = workerData as SocketThreadData;
const connection = readConnection();
const wire = new Wire(connection);
const interrupts = new Interrupts(interruptMemory);

/** Without a high-water mark, a slow client delays output and loses none. */
const options = { linger: 500, sendHighWaterMark: 0 };
const sockets = {
  shell: new Router({ ...options, handover: true }),
  control: new Router({ ...options, handover: true }),
  stdin: new Router({ ...options, handover: true }),
  iopub: new Publisher(options),
  hb: new Reply({ linger: 0 }),
};

/** A socket takes one send at a time; one queue for all also keeps output ahead of its reply. */
let sending: Promise<void> = Promise.resolve();
let shellReplies = 0;
/** The latest that was sent. Even the reply to a malformed `execute_request` has it. */
let executionCount = 0;
/** They are answered last, since a client may take the reply to mean that all is tidied up. */
const shutdownRequests: Request<'shutdown_request'>[] = [];

const batcher = new Batcher((message) => {
  if (message.channel === 'shell') shellReplies++;
  executionCount =
    (message.content as { execution_count?: number }).execution_count ?? executionCount;
  sending = sending
    .then(() => sockets[message.channel].send(wire.encode(message)))
    .catch((error: unknown) => log(`could not send ${message.type}: ${errorMessage(error)}`));
});

function readConnection(): ConnectionFile {
  try {
    return ConnectionFile.parse(JSON.parse(readFileSync(connectionFile, 'utf8')));
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error) : errorMessage(error);
    throw new UserError(
      `${connectionFile}: not a Jupyter connection file (${cause}). Start the kernel from Jupyter.`,
    );
  }
}

/** Goes to Jupyter's log; `process.stderr` would end up in the notebook. */
function log(line: string): void {
  try {
    writeSync(2, `pccx kernel: ${line}\n`);
  } catch {
    // Whoever read the log has gone.
  }
}

function tellMain(message: FromSocketThread): void {
  parentPort?.postMessage(message);
}

function answer(origin: Origin, content: object): void {
  const { header } = origin;
  const messages: Outgoing[] = [
    statusOf('busy', header),
    replyTo(origin, content),
    statusOf('idle', header),
  ];
  for (const message of messages) batcher.add(message);
}

function interrupt(): void {
  const repliesBefore = shellReplies;
  interrupts.raise();
  tellMain({ kind: 'interrupt' });
  interrupts.breakAfterGrace(() => shellReplies === repliesBefore);
}

async function sendLast(): Promise<void> {
  for (const request of shutdownRequests.splice(0))
    answer(request, { status: 'ok', restart: request.content.restart });
  batcher.flush();
  await sending;
}

function shutDown(): void {
  interrupt();
  tellMain({ kind: 'shutdown' });
  const kill = (): boolean => process.kill(process.pid, 'SIGKILL');
  setTimeout(
    () => void sendLast().then(() => setTimeout(kill, LAST_SEND_MS)),
    SHUTDOWN_LIMIT_MS,
  ).unref();
}

function route(request: Request): void {
  if (request.type === 'interrupt_request') {
    interrupt();
    answer(request, { status: 'ok' });
  } else if (request.type === 'shutdown_request') {
    shutdownRequests.push(request);
    shutDown();
  } else if (request.type === 'kernel_info_request' && request.channel === 'control') {
    answer(request, kernelInfo);
  } else {
    tellMain({ kind: 'request', request });
  }
}

function receive(channel: Channel, message: Decoded): void {
  const type = message.header.msg_type;
  const parsed = Object.hasOwn(REQUEST_CONTENTS, type)
    ? REQUEST_CONTENTS[type as RequestType].safeParse(message.content)
    : undefined;
  if (parsed?.success) return route({ ...message, channel, type, content: parsed.data } as Request);
  const evalue = parsed ? z.prettifyError(parsed.error) : `${type} is not supported`;
  if (!type.endsWith('_request')) throw new Error(evalue);
  const counted = type === 'execute_request' ? { execution_count: executionCount } : {};
  const failure = { status: 'error', ename: 'BadRequest', evalue, traceback: [] };
  answer({ ...message, channel }, { ...failure, ...counted });
}

async function listen(channel: Exclude<Channel, 'iopub'>): Promise<void> {
  for await (const frames of sockets[channel]) {
    try {
      receive(channel, wire.decode(frames));
    } catch (error) {
      log(`dropped a message on ${channel}: ${errorMessage(error)}`);
    }
  }
}

async function echoHeartbeat(): Promise<void> {
  for await (const frames of sockets.hb) await sockets.hb.send(frames);
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** Jupyter names itself in JPY_PARENT_PID, which matters when a wrapper script stands between. */
function watchParent(): void {
  const parent = process.ppid;
  const ancestors = [parent, Number(process.env.JPY_PARENT_PID)].filter(
    (pid) => pid > 0 && isAlive(pid),
  );
  const timer = setInterval(() => {
    if (process.ppid === parent && ancestors.every(isAlive)) return;
    clearInterval(timer);
    shutDown();
  }, PARENT_POLL_MS).unref();
}

async function close(): Promise<void> {
  await sendLast();
  for (const socket of Object.values(sockets)) socket.close();
  parentPort?.close();
}

async function bind(name: keyof typeof sockets): Promise<void> {
  const { transport, ip } = connection;
  const address = `${transport}://${ip}${transport === 'tcp' ? ':' : '-'}${connection[`${name}_port`]}`;
  await sockets[name].bind(address).catch((error: unknown) => {
    throw new UserError(`Cannot listen on ${address}: ${errorMessage(error)}. Restart the kernel.`);
  });
}

for (const name of ['iopub', 'stdin', 'hb', 'control', 'shell'] as const) await bind(name);
parentPort?.on('message', (order: ToSocketThread) => {
  if (order.kind === 'send') batcher.add(order.message);
  else void close();
});
batcher.add(statusOf('starting'));
watchParent();
void Promise.all([listen('shell'), listen('control'), listen('stdin'), echoHeartbeat()]).catch(
  (error: unknown) => {
    // A heartbeat may be under way as the sockets close.
    if (!sockets.hb.closed) throw error;
  },
);

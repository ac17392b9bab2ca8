import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';
import { afterAll, beforeAll } from '@jest/globals';
import { writeKernelspec } from '../../../src/io/kernelspec.js';
import { packageRoot } from '../../../src/io/paths.js';
import { scratchFolder, testPython } from '../../support/index.js';

export interface Message {
  channel: string;
  type: string;
  parent?: string;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- tests look into any message
  content: any;
  buffers: number[][];
  pid: number;
  status: number;
}

export const supportFile = (name: string) =>
  path.join(packageRoot, 'kernel/test/jupyter/support', name);

/** An environment in which Jupyter's tools find this checkout's kernel. */
export async function jupyterEnvironment() {
  const folder = scratchFolder();
  await writeKernelspec(folder);
  return { JUPYTER_PATH: folder, JUPYTER_RUNTIME_DIR: folder };
}

/** The outputs that a front end would be left with, and save. */
export function savedOutputs(messages: Message[]) {
  let outputs: Message[] = [];
  for (const message of messages) {
    const { type, content } = message;
    if (type === 'clear_output') outputs = [];
    if (['stream', 'display_data', 'execute_result', 'error'].includes(type)) outputs.push(message);
    if (type !== 'update_display_data') continue;
    const id = content.transient.display_id;
    outputs = outputs.map((each) =>
      each.content.transient?.display_id === id ? { ...each, content } : each,
    );
  }
  return outputs;
}

/** A kernel, started and spoken to by jupyter_client. */
export class KernelClient {
  readonly messages: Message[] = [];
  folder = '';
  pid = 0;
  bridge!: ChildProcess;
  private readonly events = new EventEmitter();
  private log = '';

  async start(files: Record<string, string | Uint8Array> = {}, env: NodeJS.ProcessEnv = {}) {
    this.folder = scratchFolder(files);
    this.bridge = spawn(await testPython(), [supportFile('bridge.py')], {
      cwd: this.folder,
      env: { ...process.env, ...(await jupyterEnvironment()), ...env },
    });
    this.bridge.stderr!.on('data', (chunk) => (this.log += chunk));
    this.bridge.on('close', () => this.events.emit('message'));
    createInterface(this.bridge.stdout!).on('line', (line) => {
      this.messages.push(JSON.parse(line));
      this.events.emit('message');
    });
    this.pid = (await this.next(({ channel }) => channel === 'ready')).pid;
    return this;
  }

  async stop() {
    if (this.bridge.exitCode !== null || this.bridge.signalCode !== null) return;
    this.bridge.stdin!.end();
    await once(this.bridge, 'exit');
  }

  /** The first message, past or future, that passes `test`. */
  async next(test: (message: Message) => boolean) {
    for (let index = 0; ; index++) {
      while (index === this.messages.length) {
        if (this.bridge.stdout!.closed) throw new Error(`The kernel has gone.\n${this.log}`);
        await once(this.events, 'message');
      }
      if (test(this.messages[index]!)) return this.messages[index]!;
    }
  }

  send(
    type: string,
    content: object = {},
    extra: { channel?: string; key?: string; buffers?: number[][] } = {},
  ) {
    const id = randomUUID();
    this.bridge.stdin!.write(
      `${JSON.stringify({ id, type, content, channel: 'shell', ...extra })}\n`,
    );
    return id;
  }

  idle(id: string) {
    return this.next(({ parent, content }) => parent === id && content.execution_state === 'idle');
  }

  async reply(id: string) {
    await this.idle(id);
    return (await this.next(({ parent, type }) => parent === id && type.endsWith('_reply')))
      .content;
  }

  request(type: string, content: object = {}, channel = 'shell') {
    return this.reply(this.send(type, content, { channel }));
  }

  begin(code: string, options: object = {}) {
    return this.send('execute_request', { code, stop_on_error: false, ...options });
  }

  printed(id: string, text: string) {
    return this.next(
      ({ parent, type, content }) =>
        parent === id && type === 'stream' && content.text.includes(text),
    );
  }

  async finish(id: string) {
    const reply = await this.reply(id);
    const messages = this.messages.filter(
      ({ parent, channel }) => parent === id && channel === 'iopub',
    );
    const outputs = savedOutputs(messages);
    const stream = (name: string) =>
      outputs.map(({ content }) => (content.name === name ? content.text : '')).join('');
    const bundles = outputs.flatMap(({ content }) => content.data ?? []);
    return {
      reply,
      messages,
      outputs,
      bundles,
      stdout: stream('stdout'),
      stderr: stripVTControlCharacters(stream('stderr')),
      text: bundles.map((bundle) => bundle['text/plain']).join('\n'),
      error: stripVTControlCharacters(reply.traceback?.join('\n') ?? ''),
    };
  }

  attempt(code: string, options: object = {}) {
    return this.finish(this.begin(code, options));
  }

  /** Runs a cell that must succeed. */
  async run(code: string, options: object = {}) {
    const cell = await this.attempt(code, options);
    if (cell.reply.status !== 'ok') throw new Error(`${code}\nfailed: ${cell.error}`);
    return cell;
  }

  /** The plain text of what the last of `cells` shows. */
  async value(...cells: string[]) {
    let text = '';
    for (const code of cells) text = (await this.run(code)).text;
    return text;
  }

  /** Completes at the `|`, or at the end. */
  async complete(marked: string): Promise<string[]> {
    const cursor = [...marked.split('|')[0]!].length;
    return (
      await this.request('complete_request', { code: marked.replace('|', ''), cursor_pos: cursor })
    ).matches;
  }

  interrupt() {
    return this.request('interrupt_request', {}, 'control');
  }
}

/** One kernel for the tests of a file. */
export function sharedKernel(files: Record<string, string | Uint8Array> = {}) {
  const kernel = new KernelClient();
  beforeAll(() => kernel.start(files));
  afterAll(() => kernel.stop());
  return kernel;
}

/** Just enough of a Jupyter client to time a kernel. */
import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import path from 'node:path';
import { Dealer } from 'zeromq';
import { Wire } from '../src/jupyter/protocol/wire.js';

const PORTS = ['shell_port', 'control_port', 'iopub_port', 'stdin_port', 'hb_port'];
const CLOCK_TICK_MS = 10;

async function freePorts(): Promise<Record<string, number>> {
  const servers = PORTS.map(() => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = PORTS.map(
    (name, index) => [name, (servers[index]?.address() as AddressInfo).port] as const,
  );
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return Object.fromEntries(ports);
}

export class KernelProcess {
  private readonly sockets = {
    shell: new Dealer({ linger: 0, reconnectInterval: 5 }),
    control: new Dealer({ linger: 0, reconnectInterval: 5 }),
  };

  private constructor(
    private readonly child: ChildProcess,
    private readonly wire: Wire,
  ) {}

  /** `args` are Node's, and the connection file is added to them. */
  static async start(args: readonly string[], cwd: string): Promise<KernelProcess> {
    const ports = await freePorts();
    const signing = { key: randomUUID(), signature_scheme: 'hmac-sha256' };
    const file = path.join(cwd, 'connection.json');
    writeFileSync(
      file,
      JSON.stringify({ transport: 'tcp', ip: '127.0.0.1', ...ports, ...signing }),
    );
    const child = spawn(process.execPath, [...args, file], { cwd, stdio: 'ignore' });
    const kernel = new KernelProcess(child, new Wire(signing));
    for (const [name, socket] of Object.entries(kernel.sockets)) {
      socket.connect(`tcp://127.0.0.1:${ports[`${name}_port`]}`);
    }
    return kernel;
  }

  /** The time that all its threads have run so far. Linux only; NaN elsewhere. */
  cpuMilliseconds(): number {
    if (process.platform !== 'linux') return NaN;
    const fields = readFileSync(`/proc/${this.child.pid}/stat`, 'utf8').split(') ')[1]?.split(' ');
    return (Number(fields?.[11]) + Number(fields?.[12])) * CLOCK_TICK_MS;
  }

  /** Gives the reply's status. */
  async request(
    channel: 'shell' | 'control',
    type: string,
    content: object = {},
  ): Promise<string | undefined> {
    const socket = this.sockets[channel];
    await socket.send(this.wire.encode({ channel, type, content, identities: [] }));
    return (this.wire.decode(await socket.receive()).content as { status?: string }).status;
  }

  async execute(code: string, expected: string = 'ok'): Promise<void> {
    const status = await this.request('shell', 'execute_request', { code, stop_on_error: false });
    if (status !== expected) throw new Error(`The status of "${code}" is ${status}.`);
  }

  async stop(): Promise<void> {
    for (const socket of Object.values(this.sockets)) socket.close();
    this.child.kill('SIGKILL');
    await once(this.child, 'exit');
  }
}

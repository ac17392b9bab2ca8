import { setTimeout as sleep } from 'node:timers/promises';
import { WORKBENCH_TARGET } from '../../../schemas/display/channels.js';
import { Executions } from './execution.js';
import { Notebook } from './notebook.js';
import { CellOutput } from './output/cell-output.js';
import { type CommRequest, Comms } from './protocol/comms.js';
import { queryHistory } from './protocol/history.js';
import { abortable, Interrupted } from './protocol/interrupts.js';
import { type Reply, replyTo, type Request, statusOf } from './protocol/messages.js';
import type { Transport } from './protocol/transport.js';

/** Time for requests that were sent before a failure to arrive, and be aborted with the rest. */
const IN_FLIGHT_MS = 30;
/** The compiler starts once the kernel has been idle this long, so that it delays no magic. */
const WARM_UP_DELAY_MS = 300;

/** Takes the shell channel's requests in order, and answers each. */
export class Kernel {
  readonly notebook: Notebook;
  /** Register a target here to let a front-end extension open comms to the kernel. */
  readonly comms: Comms;
  private readonly executions: Executions;
  private readonly queue: Request[] = [];
  private readonly aborted = new WeakSet<Request>();
  private current: Request | undefined;
  private isBusy = false;
  private warmUp: NodeJS.Timeout | undefined;

  constructor(
    private readonly transport: Transport,
    private readonly info: Reply,
  ) {
    this.comms = new Comms((type, content, buffers) =>
      transport.send({ channel: 'iopub', type, content, buffers, parent: this.current?.header }),
    );
    this.notebook = new Notebook({
      interrupts: transport.interrupts,
      comms: this.comms,
      input: (prompt, options) => this.executions.input(prompt, options),
    });
    this.executions = new Executions(this.notebook, (message) => transport.send(message));
    this.comms.register(WORKBENCH_TARGET, async (comm) => {
      const { Workbench } = await import('./workbench/index.js');
      new Workbench(comm, this.notebook.session);
    });
    transport.on('request', (request) => this.receive(request));
    transport.on('interrupt', () => this.notebook.heedInterrupts());
  }

  /** Shows a failure that no cell is waiting for. */
  report(heading: string, error: unknown): void {
    const cause = (error as { cause?: unknown } | null)?.cause;
    // The cell has already said that it was interrupted.
    if (error instanceof Interrupted || cause instanceof Interrupted) return;
    const { traceback } = this.notebook.describe(error);
    this.notebook.output.stream('stderr', `${heading}: ${traceback.join('\n')}\n`);
  }

  private receive(request: Request): void {
    if (request.type === 'input_reply') return this.executions.answerInput(request.content.value);
    this.queue.push(request);
    if (!this.isBusy) void this.work();
  }

  private async work(): Promise<void> {
    this.isBusy = true;
    clearTimeout(this.warmUp);
    for (let request = this.queue.shift(); request; request = this.queue.shift()) {
      // A loop can stop before the news of its interrupt arrives, which must not hit this request.
      this.notebook.heedInterrupts();
      this.current = request;
      this.transport.send(statusOf('busy', request.header));
      const reply = await this.answer(request).catch((error: unknown) =>
        this.failure(request, error),
      );
      if (reply) this.transport.send(replyTo(request, reply));
      this.transport.send(statusOf('idle', request.header));
    }
    this.isBusy = false;
    this.warmUp = setTimeout(() => this.notebook.cells.compiler.start(), WARM_UP_DELAY_MS);
  }

  private failure({ type }: Request, error: unknown): Reply | undefined {
    if (type.endsWith('_request')) return { status: 'error', ...this.notebook.describe(error) };
    this.report('A comm handler failed', error);
    return undefined;
  }

  private async answer(request: Request): Promise<Reply | undefined> {
    const { notebook } = this;
    switch (request.type) {
      case 'kernel_info_request':
        return this.info;
      case 'execute_request':
        return this.execute(request);
      case 'complete_request':
      case 'inspect_request':
      case 'is_complete_request': {
        const { assist } = await import('./assist.js');
        return abortable(assist(request, notebook), notebook.signal);
      }
      case 'history_request':
        return { status: 'ok', history: queryHistory(this.executions.history, request.content) };
      case 'comm_info_request':
        return { status: 'ok', comms: this.comms.info(request.content.target_name) };
      case 'comm_open':
      case 'comm_msg':
      case 'comm_close':
        await this.receiveComm(request);
        return undefined;
      default:
        // The socket thread answers the rest.
        return undefined;
    }
  }

  /** What a handler prints belongs to its message, and not to the cell that ran last. */
  private async receiveComm(request: CommRequest): Promise<void> {
    const { notebook, transport } = this;
    const handle = (): Promise<void> => abortable(this.comms.receive(request), notebook.signal);
    // The workbench prints nothing, and a cell's timers go on printing while it is in use.
    if (this.comms.targetOf(request) === WORKBENCH_TARGET) return handle();
    const previous = notebook.output;
    const output = (notebook.output = new CellOutput(
      (each) => transport.send(each),
      request.header,
    ));
    await handle().finally(() => {
      output.finish();
      notebook.output = previous;
    });
  }

  private async execute(request: Request<'execute_request'>): Promise<Reply> {
    // As ipykernel's, it has no count: JupyterLab would number a cell that has not run.
    if (this.aborted.has(request)) return { status: 'aborted' };
    const reply = await this.executions.execute(request);
    if (reply.status === 'error' && request.content.stop_on_error && !request.content.silent) {
      // Before the reply, so that a cell which is sent in answer to it always runs.
      await sleep(IN_FLIGHT_MS);
      for (const waiting of this.queue) this.aborted.add(waiting);
    }
    return reply;
  }
}

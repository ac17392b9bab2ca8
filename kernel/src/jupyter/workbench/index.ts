import path from 'node:path';
import { type WorkbenchReply, WorkbenchRequest } from '../../../../schemas/workbench.js';
import type { Session } from '../../api/session.js';
import type { Context } from '../../io/context.js';
import { asUserError, errorMessage } from '../../io/errors.js';
import type { Comm } from '../protocol/comms.js';
import { runCall } from './run.js';
import { TimelineWindows } from './windows.js';

const PROGRESS_EVERY_MS = 150;

/**
 * The kernel's end of the JupyterLab extension's comm. Requests overlap, and the kernel does not
 * wait for them, so that cells and cancellations get through while a command runs.
 */
export class Workbench {
  private readonly underWay = new Map<number, { abort: () => void; ended: Promise<void> }>();
  private readonly windows = new TimelineWindows();

  constructor(
    private readonly comm: Comm,
    private readonly session: Session,
  ) {
    comm.onMessage = ({ data }) => this.receive(data);
    comm.onClose = () => this.close();
    session.resources.add(this);
  }

  async close(): Promise<void> {
    this.session.resources.delete(this);
    const requests = [...this.underWay.values()];
    for (const { abort } of requests) abort();
    await Promise.all(requests.map(({ ended }) => ended));
    await this.windows.close();
  }

  private readonly send = (reply: WorkbenchReply, buffers?: Uint8Array[]): void =>
    this.comm.send(reply, buffers);

  private receive(data: Record<string, unknown>): void {
    const { data: request } = WorkbenchRequest.safeParse(data);
    if (!request) {
      const message =
        'The kernel cannot read this request. Run "pccx install" and reload the page.';
      return this.send({ type: 'error', id: Number(data.id), message });
    }
    const { id } = request;
    if (request.type === 'cancel') return this.underWay.get(id)?.abort();

    const cancellation = new AbortController();
    const context = this.contextOf(id, request.folder, cancellation.signal);
    const work =
      request.type === 'run'
        ? runCall(request, this.session, context, this.send)
        : this.windows
            .read(request, context)
            .then(({ replay, buffers }) => this.send({ type: 'window', id, replay }, buffers));
    const ended = work
      .catch((error: unknown) => {
        const message = context.signal.aborted
          ? 'Stopped.'
          : errorMessage(asUserError(error) ?? error);
        this.send({ type: 'error', id, message });
      })
      .finally(() => this.underWay.delete(id));
    this.underWay.set(id, { abort: () => cancellation.abort(), ended });
  }

  private contextOf(id: number, folder: string | undefined, signal: AbortSignal): Context {
    let lastProgress = 0;
    return {
      cwd: path.resolve(folder ?? '.'),
      signal,
      progress: (update) => {
        if (Date.now() - lastProgress < PROGRESS_EVERY_MS) return;
        lastProgress = Date.now();
        this.send({ type: 'progress', id, ...update });
      },
      note: (text) => this.send({ type: 'note', id, text }),
    };
  }
}

import type { ISessionContext } from '@jupyterlab/apputils';
import type { Kernel, ServiceManager } from '@jupyterlab/services';
import { type Answer, Connection, type Request } from './connection.js';
import type { Place, RunListener } from './tokens.js';

export const KERNEL_NAME = 'pccx';
/** At the server's root, so that its kernel starts there. No file has this path. */
const WORKBENCH_SESSION = 'pccx-workbench';

export function hasPccxKernel(session: ISessionContext | undefined): boolean {
  return session?.session?.kernel?.name === KERNEL_NAME;
}

async function connectionOf(session: ISessionContext): Promise<Connection> {
  await session.ready;
  if (!hasPccxKernel(session))
    throw new Error('For more, this notebook needs a running pccx kernel.');
  return Connection.to(session.session!.kernel!);
}

/** Takes requests to the kernel of a place. The workbench's own starts on first use, and outlives a reload. */
export class Kernels {
  private own: Promise<Kernel.IKernelConnection> | undefined;

  constructor(private readonly services: ServiceManager.IManager) {}

  /** Asks the kernel of `place`. While a cell runs there, the request waits and says so. */
  async ask(place: Place, request: Request, listener: RunListener): Promise<Answer> {
    const { session, folder } = place;
    if (!session)
      return Connection.to(await this.ownKernel()).request({ ...request, folder }, listener);
    const onQueued = (isQueued: boolean): void =>
      listener.onProgress?.({
        label: isQueued ? `Waiting for the running cell of ${session.name}` : 'Running',
      });
    return (await connectionOf(session)).request(request, { ...listener, onQueued });
  }

  /**
   * The same for a request that only reads files, and needs nothing that a notebook holds. Any
   * kernel gives it the same answer, so the workbench's stands in for one that runs a cell.
   */
  async askAny(place: Place, request: Request, signal: AbortSignal): Promise<Answer> {
    const { session, folder } = place;
    const connection = session && (await connectionOf(session));
    if (connection && !connection.hasQueue) {
      const queued = new AbortController();
      const listener = {
        signal: AbortSignal.any([signal, queued.signal]),
        onQueued: () => queued.abort(),
      };
      try {
        return await connection.request(request, listener);
      } catch (error) {
        if (!queued.signal.aborted) throw error;
      }
    }
    return this.ask({ folder }, request, { signal });
  }

  private async ownKernel(): Promise<Kernel.IKernelConnection> {
    const earlier = this.own;
    const kernel = await earlier?.catch(() => undefined);
    if (kernel && !kernel.isDisposed && kernel.status !== 'dead') return kernel;
    if (this.own === earlier) this.own = this.start();
    return this.own!;
  }

  private async start(): Promise<Kernel.IKernelConnection> {
    const { sessions, kernelspecs } = this.services;
    await this.services.ready;
    if (!kernelspecs.specs?.kernelspecs[KERNEL_NAME])
      throw new Error('This JupyterLab has no pccx kernel. Run "pccx install".');
    const { kernel } = await sessions.startNew({
      path: WORKBENCH_SESSION,
      name: 'pccx workbench',
      type: 'pccx',
      kernel: { name: KERNEL_NAME },
    });
    if (!kernel) throw new Error('The pccx kernel did not start. Run "pccx doctor".');
    return kernel;
  }
}

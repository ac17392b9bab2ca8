import type { Kernel, ServiceManager } from '@jupyterlab/services';
import type { Place } from './tokens.js';

export const KERNEL_NAME = 'pccx';
/** At the server's root, so that its kernel starts there. No file has this path. */
const WORKBENCH_SESSION = 'pccx-workbench';

/** Finds the kernel of a place. The workbench's own starts on first use, and outlives a reload. */
export class Kernels {
  private own: Promise<Kernel.IKernelConnection> | undefined;

  constructor(private readonly services: ServiceManager.IManager) {}

  /** The kernel, and the place's folder as seen from where that kernel runs. */
  async at({
    session,
    folder,
  }: Place): Promise<{ kernel: Kernel.IKernelConnection; folder?: string }> {
    if (!session) return { kernel: await this.ownKernel(), folder };
    await session.ready;
    const kernel = session.session?.kernel;
    if (kernel?.name !== KERNEL_NAME)
      throw new Error('For more, this notebook needs a running pccx kernel.');
    return { kernel };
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

import type { Call, SourcePlace, Span } from '../../schemas/figures.js';
import type { RunResult, WindowRequest } from '../../schemas/workbench.js';

/** What a page with a kernel can do. Each call rejects with a message for the user. */
export interface Kernel {
  /** Runs a row of the command table, as an action of the user's. */
  run(call: Call, signal: AbortSignal): Promise<RunResult>;
  /** The spans that a timeline shows, and the command line that gives the same. */
  window(request: WindowRequest, signal: AbortSignal): Promise<{ spans: Span[]; replay: string }>;
  openSource(place: SourcePlace): Promise<void>;
}

/** What the page around a widget provides. */
export interface Host {
  /** The address of a file of dist/widgets/. */
  assetUrl(name: string): string;
  /** Absent on a static page. */
  readonly kernel?: Kernel;
}

/** What a view is drawn with. */
export interface Surroundings extends Host {
  /** Aborts when the view is taken off the page. */
  readonly signal: AbortSignal;
}

/** The kernel, or else a failure which says that `purpose` needs one. */
export function kernelFor(purpose: string, { kernel }: Host): Kernel {
  if (kernel) return kernel;
  throw new Error(`${purpose} needs JupyterLab with the pccx kernel.`);
}

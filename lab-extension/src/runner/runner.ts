import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { ISessionContext } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { Signal } from '@lumino/signaling';
import type { Widget } from '@lumino/widgets';
import { tableFromIPC } from 'apache-arrow';
import type { Call } from '../../../schemas/figures.js';
import { readSpans } from '../../../schemas/spans.js';
import type { RunResult } from '../../../schemas/workbench.js';
import type { Host, Kernel } from '../../../widgets/src/index.js';
import { copyText } from '../../../widgets/src/parts.js';
import { assetUrl } from '../build.js';
import { openSource } from '../editor/open.js';
import { hasPccxKernel, Kernels } from './kernels.js';
import type { HistoryEntry, ICommandRunner, Place, RunOptions } from './tokens.js';

/** These only read. A saved output chooses its buttons' labels, so it may run nothing else. */
const WIDGET_COMMANDS = ['show', 'trace timeline', 'trace totals', 'trace find'];

/** The place of the notebook or console that `widget` is, or lies in. */
export function placeAround(widget: Widget | null): Place | undefined {
  if (!widget) return undefined;
  const { sessionContext: session } = widget as { sessionContext?: ISessionContext };
  return session ? { session, folder: PathExt.dirname(session.path) } : placeAround(widget.parent);
}

export class CommandRunner implements ICommandRunner {
  readonly recorded: Signal<ICommandRunner, HistoryEntry> = new Signal(this);
  private readonly kernels: Kernels;

  constructor(
    private readonly app: JupyterFrontEnd,
    private readonly browserFolder: () => string,
  ) {
    this.kernels = new Kernels(app.serviceManager);
  }

  currentPlace(): Place {
    const place = placeAround(this.app.shell.currentWidget);
    return place && hasPccxKernel(place.session) ? place : { folder: this.browserFolder() };
  }

  async run(call: Call, options: RunOptions = {}): Promise<RunResult> {
    const {
      place = this.currentPlace(),
      recall,
      withData,
      unsaved,
      inBackground,
      ...listener
    } = options;
    let isRecorded = inBackground;
    const recordOnce = (result: RunResult): void => {
      if (!isRecorded) void this.record(result, place);
      isRecorded = true;
    };
    const onStarted = (result: RunResult): void => {
      recordOnce(result);
      listener.onStarted?.(result);
    };
    const request = { type: 'run', ...call, recall, withData, unsaved } as const;
    const { reply } = await this.kernels.ask(place, request, { ...listener, onStarted });
    recordOnce(reply as RunResult);
    return reply as RunResult;
  }

  hostAt(place: () => Place): Host {
    const kernel: Kernel = {
      run: async (call, signal) => {
        if (!WIDGET_COMMANDS.includes(call.command) || 'output' in call.options)
          throw new Error(`An output may not run this "pccx ${call.command}". Use the palette.`);
        const request = { type: 'run', ...call, withData: true } as const;
        const { reply } = await this.kernels.askAny(place(), request, signal);
        void this.record(reply as RunResult, place());
        return reply as RunResult;
      },
      window: async (wanted, signal) => {
        const request = { type: 'window', ...wanted } as const;
        const { reply, buffers } = await this.kernels.askAny(place(), request, signal);
        return {
          spans: buffers.flatMap((stream) => readSpans(tableFromIPC(stream))),
          replay: (reply as { replay: string }).replay,
        };
      },
      openSource: (source) => openSource(this.app, place().folder, source),
    };
    return { assetUrl, kernel };
  }

  private async record({ replay }: RunResult, { folder }: Place): Promise<void> {
    if (replay !== null) this.recorded.emit({ replay, folder, isCopied: await copyText(replay) });
  }
}

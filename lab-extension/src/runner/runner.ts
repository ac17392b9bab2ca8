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
import { Connection } from './connection.js';
import { KERNEL_NAME, Kernels } from './kernels.js';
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
  readonly history: HistoryEntry[] = [];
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
    return place?.session?.session?.kernel?.name === KERNEL_NAME
      ? place
      : { folder: this.browserFolder() };
  }

  async run(call: Call, options: RunOptions = {}): Promise<RunResult> {
    const { place = this.currentPlace(), recall, withData, inBackground, ...listener } = options;
    const { kernel, folder } = await this.kernels.at(place);
    let isRecorded = inBackground;
    const record = async ({ replay }: RunResult): Promise<void> => {
      if (isRecorded || replay === null) return;
      isRecorded = true;
      const entry = { replay, folder: place.folder, isCopied: await copyText(replay) };
      this.history.push(entry);
      this.recorded.emit(entry);
    };
    const onStarted = (result: RunResult): void => {
      void record(result);
      listener.onStarted?.(result);
    };
    const request = { type: 'run', ...call, folder, recall, withData } as const;
    const { reply } = await Connection.to(kernel).request(request, { ...listener, onStarted });
    void record(reply as RunResult);
    return reply as RunResult;
  }

  hostAt(place: () => Place): Host {
    const kernel: Kernel = {
      run: async (call, signal) => {
        if (!WIDGET_COMMANDS.includes(call.command) || 'output' in call.options)
          throw new Error(`An output may not run this "pccx ${call.command}". Use the palette.`);
        return this.run(call, { place: place(), signal, withData: true });
      },
      window: async (request, signal) => {
        const { kernel: running, folder } = await this.kernels.at(place());
        const connection = Connection.to(running);
        const { reply, buffers } = await connection.request(
          { type: 'window', ...request, folder },
          { signal },
        );
        return {
          spans: buffers.flatMap((stream) => readSpans(tableFromIPC(stream))),
          replay: (reply as { replay: string }).replay,
        };
      },
      openSource: (source) => openSource(this.app, place().folder, source),
    };
    return { assetUrl, kernel };
  }
}

import type { ISessionContext } from '@jupyterlab/apputils';
import { Token } from '@lumino/coreutils';
import type { ISignal } from '@lumino/signaling';
import type { Call } from '../../../schemas/figures.js';
import type { RunResult } from '../../../schemas/workbench.js';
import type { Host } from '../../../widgets/src/index.js';

/** Where a command runs, which decides what its paths mean. */
export interface Place {
  /** From the server's root. */
  readonly folder: string;
  /** A notebook's or a console's, whose kernel then runs it. Otherwise a kernel of the workbench does. */
  readonly session?: ISessionContext;
}

export interface RunListener {
  /** Stops the command, which then rejects. */
  signal?: AbortSignal;
  onProgress?(progress: { label: string; done?: number; total?: number }): void;
  /** A line that the command line would write to stderr. */
  onNote?(text: string): void;
  /** The next piece of a stream command's output. */
  onChunk?(text: string): void;
  /** A service command is up. It goes on until `signal` aborts. */
  onStarted?(result: RunResult): void;
}

export interface RunOptions extends RunListener {
  /** By default that of the widget in front. */
  place?: Place;
  /** Fill in the design and the trace that the place's notebook last opened. */
  recall?: boolean;
  /** Put what `--json` prints in the result. */
  withData?: boolean;
  /** An editor's text, by its path from the place's folder, to be read in place of the file. */
  unsaved?: Record<string, string>;
  /** Not something that the user asked for just now: it stays out of the history and the clipboard. */
  inBackground?: boolean;
}

export interface HistoryEntry {
  readonly replay: string;
  /** The folder to run it in, from the server's root. */
  readonly folder: string;
  readonly isCopied: boolean;
}

/** Runs rows of the command table in a kernel. Every plugin that computes anything goes through it. */
export interface ICommandRunner {
  /** Rejects with a message that can be shown as it is. */
  run(call: Call, options?: RunOptions): Promise<RunResult>;
  /** The pccx notebook or console in front, or else the file browser's folder. */
  currentPlace(): Place;
  /** For `render(result.view, element, host)`. The place is looked up at each use. */
  hostAt(place: () => Place): Host;
  /** Tells of each action of the user's that has a replay line. */
  readonly recorded: ISignal<ICommandRunner, HistoryEntry>;
}

export const ICommandRunner = new Token<ICommandRunner>(
  'pccx:ICommandRunner',
  'Runs pccx commands in a kernel.',
);

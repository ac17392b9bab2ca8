import type { MimeBundle } from '../../../schemas/jupyter.js';
import { createApi, type Pccx } from '../api/pccx.js';
import { Session } from '../api/session.js';
import type { Context } from '../io/context.js';
import { asUserError, errorMessage, UserError } from '../io/errors.js';
import type { CellGlobals, CellRuntime } from './globals.js';
import type { MagicEnvironment } from './magics/environment.js';
import { checkMagics, magicValue, showMagic } from './magics/line-magics.js';
import { fromPapermill } from './magics/parameters.js';
import { noteService } from './magics/services.js';
import { findCellMagic, findLineMagics, needsNoCompiler } from './magics/syntax.js';
import { CellOutput } from './output/cell-output.js';
import type { Displays } from './output/display.js';
import { describeError } from './output/errors.js';
import type { Comms } from './protocol/comms.js';
import { abortable, Interrupted, type Interrupts } from './protocol/interrupts.js';
import type { ErrorContent } from './protocol/messages.js';
import { TypeScriptCells } from './typescript/cells.js';
import type { Namespace } from './typescript/packages.js';
import type { Source } from './typescript/sources.js';

export interface NotebookParts {
  interrupts: Interrupts;
  comms: Comms;
  input: CellGlobals['input'];
}

/** One notebook's state, and how its cells run. It knows nothing of sockets or of requests. */
export class Notebook {
  readonly session: Session;
  readonly cells: TypeScriptCells;
  /** Where output goes now. Between cells it is the last cell's, so that none from timers is lost. */
  output = new CellOutput(() => undefined);
  private readonly api: Pccx;
  /** Aborted and replaced at each interrupt. */
  private cancellation = new AbortController();
  private interruptsHeeded = 0;
  private displays: Promise<Displays> | undefined;

  constructor(private readonly parts: NotebookParts) {
    this.session = new Session({
      context: () => this.context(),
      settled: () => this.output.endProgress(),
      serviceNote: (service, message) => noteService(service, message, this.output),
      serviceEnded: (service, failure) =>
        noteService(service, failure ? `Failed: ${errorMessage(failure)}` : '', this.output),
    });
    this.api = createApi(this.session);
    const runtime: CellRuntime = {
      showMagic: (name, line, values) => asMagic(showMagic(name, line, values, this.environment())),
      magicValue: (name, line, values) =>
        asMagic(magicValue(name, line, values, this.environment())) as Promise<never>,
    };
    this.cells = new TypeScriptCells(parts.interrupts, runtime, () => this.apiModule());
  }

  get signal(): AbortSignal {
    return this.cancellation.signal;
  }

  /** Cancels all that cells have started, apart from services. */
  interrupt(): void {
    this.parts.interrupts.raise();
    this.heedInterrupts();
  }

  /** Acts on interrupts that the socket thread has raised, once for each. */
  heedInterrupts(): void {
    const { count } = this.parts.interrupts;
    if (count === this.interruptsHeeded) return;
    this.interruptsHeeded = count;
    const cancellation = this.cancellation;
    this.cancellation = new AbortController();
    cancellation.abort(new Interrupted());
  }

  /** Runs a cell, and gives what its last value looks like. */
  run(source: Source): Promise<MimeBundle | undefined> {
    return abortable(this.runCell(source, this.signal), this.signal);
  }

  /** For `user_expressions`: any value has a form, and nothing is declared. */
  async evaluate(expression: string): Promise<MimeBundle> {
    const data = await this.run({ name: 'expression', text: `(${expression}\n)` });
    return data ?? { 'text/plain': 'undefined' };
  }

  describe(error: unknown): ErrorContent {
    return describeError(error, (frame) => this.cells.sources.lineAt(frame));
  }

  private async runCell(source: Source, signal: AbortSignal): Promise<MimeBundle | undefined> {
    const text = fromPapermill(source.text.replaceAll('\r\n', '\n'));
    const cellMagic = findCellMagic(text);
    if (cellMagic) {
      const { runCellMagic } = await import('./magics/cell-magics.js');
      await asMagic(runCellMagic(cellMagic, this.environment(signal)));
      return undefined;
    }
    const magics = findLineMagics(text);
    checkMagics(magics);
    if (needsNoCompiler(text, magics)) {
      for (const { name, line } of magics) {
        signal.throwIfAborted();
        await asMagic(showMagic(name, line, [], this.environment(signal)));
      }
      return undefined;
    }
    const displays = await (this.displays ??= this.addGlobals());
    try {
      const result = await this.cells.run({ ...source, text }, signal);
      return await displays.lastValue(result?.[0]);
    } finally {
      await displays.settle();
    }
  }

  private async addGlobals(): Promise<Displays> {
    const { Displays, html, md } = await import('./output/display.js');
    const displays = new Displays(this.session, () => this.output);
    const { comms, input } = this.parts;
    const globals: CellGlobals = {
      pccx: this.api,
      display: displays.display,
      html,
      md,
      input,
      comms,
    };
    Object.assign(globalThis, globals);
    return displays;
  }

  private async apiModule(): Promise<Namespace> {
    return {
      ...(await import('../api/index.js')),
      pccx: this.api,
      default: this.api,
      Copilot: this.api.Copilot,
    };
  }

  private context(): Context {
    const { signal, output } = this;
    return {
      cwd: process.cwd(),
      signal,
      progress: (update) => output.progress(update),
      note: (message, { isTransient } = {}) =>
        isTransient
          ? output.noteWithProgress(message)
          : this.output.stream('stderr', `${message}\n`),
    };
  }

  private environment(signal: AbortSignal = this.signal): MagicEnvironment {
    const { session, cells, output } = this;
    return {
      session,
      output: output.until(signal),
      variable: (name) => cells.scope.get(name),
      define: (name, type, value) => cells.define(name, type, value),
      evaluate: (expression, what) => {
        try {
          return this.parts.interrupts.runBreakable(() =>
            cells.scope.evaluate(`(${expression}\n)`),
          );
        } catch (error) {
          if (error instanceof Interrupted) throw error;
          throw new UserError(`${what} cannot be evaluated: ${errorMessage(error)}.`);
        }
      },
    };
  }
}

/** In a magic, as on the command line, a file that cannot be read is an expected failure. */
function asMagic<T>(work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => Promise.reject(asUserError(error) ?? (error as Error)));
}

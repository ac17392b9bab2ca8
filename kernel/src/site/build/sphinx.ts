import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Context } from '../../io/context.js';
import { assetPath } from '../../io/paths.js';
import { ensureEnvironment, ISOLATED_PYTHON } from '../../io/python.js';

export interface SphinxRun {
  succeeded: boolean;
  /** Warnings and errors, a line each. */
  problems: string[];
}

interface Waiting {
  child: ChildProcessWithoutNullStreams;
  ended: Promise<SphinxRun>;
}

const PROGRESS_LINE = /^(reading sources|writing output)\.\.\. \[\s*(\d+)%\]/;

/** Runs Sphinx in the private environment. Loading it takes a second, so processes can be started ahead. */
export class Sphinx {
  private readonly waiting: Waiting[] = [];

  private constructor(
    private readonly python: string,
    private readonly signal: AbortSignal,
  ) {}

  static async open(context: Context): Promise<Sphinx> {
    return new Sphinx(await ensureEnvironment('site', context), context.signal);
  }

  warmUp(processes: number): void {
    while (this.waiting.length < processes) this.waiting.push(this.start());
  }

  /** `onProgress` gets the share that is done, from 0 to 1. */
  async build(
    source: string,
    html: string,
    doctrees: string,
    onProgress: (share: number) => void,
  ): Promise<SphinxRun> {
    const { child, ended } = this.waiting.shift() ?? this.start();
    createInterface(child.stdout).on('line', (line) => {
      const [, stage, percent] = PROGRESS_LINE.exec(line) ?? [];
      if (stage) onProgress((stage === 'writing output' ? 0.5 : 0) + Number(percent) / 200);
    });
    child.stdin.end(
      `${JSON.stringify(['-b', 'html', '--no-color', '-d', doctrees, source, html])}\n`,
    );
    const run = await ended;
    this.signal.throwIfAborted();
    return run;
  }

  close(): void {
    for (const { child } of this.waiting.splice(0)) child.kill();
  }

  private start(): Waiting {
    const child = spawn(this.python, ['-u', assetPath('python/run_sphinx.py')], {
      // Sphinx words its log in the language of the locale, and the log is parsed.
      env: { ...process.env, ...ISOLATED_PYTHON, LANGUAGE: 'en' },
      signal: this.signal,
    });
    const problems: string[] = [];
    createInterface(child.stderr).on('line', (line) => line.trim() && problems.push(line));
    child.stdin.on('error', () => undefined);
    const ended = new Promise<SphinxRun>((resolve) => {
      child.on('error', ({ message }) => problems.push(message));
      child.on('close', (status) => resolve({ succeeded: status === 0, problems }));
    });
    return { child, ended };
  }
}

import { Script } from 'node:vm';
import { errorCode } from '../../io/errors.js';

const COUNT = 0;
const STATE = 1;
const OUTSIDE = 0;
const BREAKABLE = 1;
const BREAKING = 2;
/** How long a cell has to notice an interrupt by itself. */
const GRACE_MS = 200;
const SIGNAL_WAIT_MS = 1000;

const WORK = Symbol.for('pccx.breakable');
const callWork = new Script(`globalThis[Symbol.for('pccx.breakable')]()`);

export class Interrupted extends Error {
  override readonly name = 'Interrupted';

  constructor() {
    super('The cell was interrupted. Its variables are kept.');
  }
}

/**
 * Interrupts, in memory that the socket thread shares with a main thread that may be busy. A cell's
 * loops watch the count. Code that cannot, such as a regular expression, is broken off by SIGINT.
 */
export class Interrupts {
  /** Element 0 counts the interrupts so far. */
  readonly words: Int32Array;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(8)) {
    this.words = new Int32Array(memory);
  }

  get count(): number {
    return Atomics.load(this.words, COUNT);
  }

  raise(): void {
    Atomics.add(this.words, COUNT, 1);
  }

  /** On the socket thread: breaks off the work that is running now, unless it ends soon. */
  breakAfterGrace(isStillRunning: () => boolean): void {
    // On Windows the signal would end the process.
    if (process.platform === 'win32') return;
    setTimeout(() => {
      if (!isStillRunning()) return;
      if (Atomics.compareExchange(this.words, STATE, BREAKABLE, BREAKING) === BREAKABLE) {
        process.kill(process.pid, 'SIGINT');
      }
    }, GRACE_MS).unref();
  }

  /** On the main thread: runs synchronous work so that it can be broken off. */
  runBreakable<T>(work: () => T): T {
    const guarded = (): T => {
      Atomics.store(this.words, STATE, BREAKABLE);
      try {
        return work();
      } finally {
        // A signal that is on its way must arrive in here; outside, it could end the process.
        if (Atomics.compareExchange(this.words, STATE, BREAKABLE, OUTSIDE) === BREAKING) {
          Atomics.wait(this.words, STATE, BREAKING, SIGNAL_WAIT_MS);
        }
      }
    };
    Reflect.set(globalThis, WORK, guarded);
    try {
      return callWork.runInThisContext({ breakOnSigint: true, displayErrors: false }) as T;
    } catch (error) {
      if (errorCode(error) !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
      throw new Interrupted();
    } finally {
      Atomics.store(this.words, STATE, OUTSIDE);
      Reflect.deleteProperty(globalThis, WORK);
    }
  }
}

/** Settles as `work` does, or rejects as soon as `signal` aborts. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

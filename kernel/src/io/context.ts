export interface Progress {
  /** What is under way, such as `Parsing`. */
  label: string;
  done?: number;
  total?: number;
}

/** What a front end hands to a piece of work. */
export interface Context {
  /** Relative paths are read from here, never from `process.cwd()`. */
  readonly cwd: string;
  readonly signal: AbortSignal;
  /** Cheap to call often: front ends throttle it. */
  readonly progress: (update: Progress) => void;
  /**
   * One line that the user should see at once, apart from the result. A transient one tells of work
   * that a second run may skip, so a notebook shows it with the progress and does not save it.
   */
  readonly note: (message: string, options?: { isTransient?: boolean }) => void;
  /** What an editor holds and has not saved, by absolute path. It is read in place of the file. */
  readonly unsaved?: ReadonlyMap<string, string>;
  /** The `Analyzer`s that a session's own code has registered, by id. */
  readonly analyzers?: ReadonlyMap<string, object>;
}

/** A context that reports nothing and is never cancelled, apart from what `overrides` gives. */
export function createContext(overrides: Partial<Context> = {}): Context {
  return {
    cwd: overrides.cwd ?? process.cwd(),
    signal: overrides.signal ?? new AbortController().signal,
    progress: overrides.progress ?? (() => undefined),
    note: overrides.note ?? (() => undefined),
    unsaved: overrides.unsaved,
    analyzers: overrides.analyzers,
  };
}

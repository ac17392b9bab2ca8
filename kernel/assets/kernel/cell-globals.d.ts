// What a notebook's cells see. The kernel's compiler reads this beside the built declarations.
/// <reference types="node" />
import type { CellGlobals, CellRuntime } from '../../../dist/kernel/src/jupyter/globals.js';

declare global {
  /** Every pccx command as a function, with the design and the trace that this notebook last opened. */
  const pccx: CellGlobals['pccx'];
  /** Shows a value: rows or an Arrow table, a Vega-Lite spec, SVG, `html`, `md` or anything else. */
  const display: CellGlobals['display'];
  /** HTML to display. As a template tag, it escapes the values put into it. */
  const html: CellGlobals['html'];
  /** Markdown to display. */
  const md: CellGlobals['md'];
  /** Asks the user for a line of text. */
  const input: CellGlobals['input'];
  /** Channels to the front end, for JSON and binary buffers. */
  const comms: CellGlobals['comms'];
  const __pccx: CellRuntime;

  // Node 20 has these; the compiler's library is older.
  interface Array<T> {
    toReversed(): T[];
    toSorted(compare?: (left: T, right: T) => number): T[];
    toSpliced(start: number, deleteCount?: number, ...items: T[]): T[];
    with(index: number, value: T): T[];
  }
  interface ReadonlyArray<T> {
    toReversed(): T[];
    toSorted(compare?: (left: T, right: T) => number): T[];
    toSpliced(start: number, deleteCount?: number, ...items: T[]): T[];
    with(index: number, value: T): T[];
  }
  interface String {
    isWellFormed(): boolean;
    toWellFormed(): string;
  }
}

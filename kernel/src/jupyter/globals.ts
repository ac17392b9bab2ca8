import type { CommandResult } from '../api/commands.js';
import type { Pccx } from '../api/pccx.js';
import type { Display, html, md } from './output/display.js';
import type { Comms } from './protocol/comms.js';

/** The globals that the kernel adds. kernel/assets/kernel/cell-globals.d.ts declares them to cells. */
export interface CellGlobals {
  pccx: Pccx;
  display: Display;
  html: typeof html;
  md: typeof md;
  input: (prompt?: string, options?: { password?: boolean }) => Promise<string>;
  comms: Pick<Comms, 'register' | 'open'>;
}

/** What a magic among code is rewritten to. `values` are those of its `$` expressions, in order. */
export interface CellRuntime {
  showMagic(name: string, line: string, values: unknown[]): Promise<void>;
  magicValue<Name extends string>(
    name: string,
    line: string,
    values: unknown[],
  ): Promise<CommandResult<Name>>;
}

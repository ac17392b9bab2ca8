import type { Session } from '../../api/session.js';
import type { Output } from '../output/cell-output.js';

/** What magics need of their notebook. */
export interface MagicEnvironment {
  readonly session: Session;
  /** Where the cell that is running now writes; nowhere, once it has been interrupted. */
  readonly output: Output;
  /** Undefined for a name that no cell has declared. */
  variable(name: string): unknown;
  define(name: string, type: string, value: unknown): void;
  /** `what` names the expression, should it fail. */
  evaluate(expression: string, what: string): unknown;
}

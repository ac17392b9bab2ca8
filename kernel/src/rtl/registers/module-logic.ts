import { groupBy } from '../../io/groups.js';
import { evaluate, evaluateText, typeOf } from '../constants/evaluate.js';
import type { Scope } from '../constants/scope.js';
import { orNull, toBigInt, toNumber } from '../constants/value.js';
import { resetBranchOf } from '../elaborate/timing.js';
import { type Expression, parseExpression } from '../syntax/expression.js';
import {
  type Assignment,
  type CaseStatement,
  type Instantiation,
  type Item,
  type Statement,
  visitStatements,
} from '../syntax/tree.js';

/** The usual names of a bus's data: `s_axil_rdata`, `PRDATA`, `rd_data`, `wb_dat_o`, `dout`. */
export const READ_DATA = /(^|[_.])([ph]?r(d|ead)?_?data|dat_o|data_?out|dout)/i;
export const WRITE_DATA = /(^|\W|_)([ph]?w(r|rite)?_?data|dat_i|data_?in|din)(?![a-z])/i;

/** A signal, or some bits of it. */
export interface Bits {
  /** With its members: `status.busy`. */
  signal: string;
  lsb: number;
  /** Null when the signal's type is not known. */
  width: number | null;
  isSelect: boolean;
}

function pathOf(expression: Expression): string | undefined {
  if (expression.kind === 'name') return expression.name;
  const base = expression.kind === 'member' ? pathOf(expression.base) : undefined;
  return base && expression.kind === 'member' ? `${base}.${expression.name}` : undefined;
}

export function assignmentsIn(statement: Statement): Assignment[] {
  const found: Assignment[] = [];
  visitStatements(statement, (each) => {
    if (each.kind === 'assign') found.push(each);
  });
  return found;
}

/** The logic of a module outside its generate blocks, with its constants to hand. */
export class ModuleLogic {
  readonly cases: CaseStatement[] = [];
  readonly assignments: Assignment[] = [];
  readonly conditions: string[] = [];
  readonly instances = new Map<string, Instantiation>();
  private readonly drivers: Map<string, Assignment[]>;
  private readonly resets = new Map<string, string>();

  constructor(
    items: readonly Item[],
    readonly scope: Scope,
  ) {
    for (const item of items) {
      if (item.kind === 'assign') this.assignments.push(item);
      if (item.kind === 'declaration' && item.role === 'net' && item.value !== undefined)
        this.assignments.push({
          kind: 'assign',
          target: item.name,
          value: item.value,
          at: item.at,
        });
      if (item.kind === 'instance') this.instances.set(item.name, item);
      if (item.kind === 'process' && item.keyword.startsWith('always'))
        visitStatements(item.body, (statement) => this.note(statement));
    }
    this.drivers = groupBy(this.assignments, ({ target }) => target.replace(/\s/g, ''));
  }

  private note(statement: Statement): void {
    if (statement.kind === 'case') this.cases.push(statement);
    if (statement.kind === 'assign') this.assignments.push(statement);
    if (statement.kind !== 'if') return;
    this.conditions.push(statement.condition);
    const branch = resetBranchOf(statement);
    if (!branch) return;
    for (const { target, value } of assignmentsIn(branch))
      if (!this.resets.has(target)) this.resets.set(target, value);
  }

  driversOf(target: string): Expression[] {
    const assignments = this.drivers.get(target.replace(/\s/g, '')) ?? [];
    return assignments.map(({ value }) => parseExpression(value));
  }

  /** The value of a signal that is assigned in one place only. */
  soleDriver(target: string): Expression | undefined {
    const [only, another] = this.driversOf(target);
    return another ? undefined : only;
  }

  integer(expression: Expression | string): bigint | null {
    const parsed = typeof expression === 'string' ? parseExpression(expression) : expression;
    return orNull(() => toBigInt(evaluate(parsed, this.scope)));
  }

  widthOf(expression: Expression): number | null {
    return orNull(() => typeOf(expression, this.scope).width) || null;
  }

  /** Undefined unless the expression is a signal with at most one constant select. */
  bitsOf(expression: Expression): Bits | undefined {
    const width = this.widthOf(expression);
    const whole = pathOf(expression);
    if (whole) return { signal: whole, lsb: 0, width, isSelect: false };
    if (expression.kind !== 'index' && expression.kind !== 'slice') return undefined;
    const signal = pathOf(expression.base);
    const number = (part: Expression): number => toNumber(evaluate(part, this.scope));
    const range = orNull(() => {
      if (expression.kind === 'index') return { lsb: number(expression.index), width: width ?? 1 };
      const left = number(expression.left);
      const right = number(expression.right);
      if (expression.operator === ':') return { lsb: right, width: left - right + 1 };
      return { lsb: expression.operator === '+:' ? left : left - right + 1, width: right };
    });
    return signal && range && range.width > 0 ? { signal, ...range, isSelect: true } : undefined;
  }

  /** What a reset leaves in some bits of a flip-flop. A constant is its own reset value. */
  resetOf({ signal, lsb, width }: Bits): string | null {
    const text = this.resets.get(signal) ?? signal;
    if (width === null || !evaluateText(text, this.scope)) return null;
    const type = orNull(() => typeOf(parseExpression(signal), this.scope)) ?? undefined;
    const value = orNull(() => toBigInt(evaluate(parseExpression(text), this.scope, type)));
    return value === null ? null : String(BigInt.asUintN(width, value >> BigInt(lsb)));
  }
}

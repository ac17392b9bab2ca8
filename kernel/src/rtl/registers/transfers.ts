import { type Expression, parseExpression } from '../syntax/expression.js';
import { type Statement, visitStatements } from '../syntax/tree.js';
import {
  assignmentsIn,
  type Bits,
  type ModuleLogic,
  READ_DATA,
  WRITE_DATA,
} from './module-logic.js';

/** Some bits of the bus's data, and the signal that they come from or go to. */
export interface Transfer {
  lsb: number;
  width: number;
  /** Undefined for a constant or an expression. */
  signal: Bits | undefined;
  /** The bits are a literal zero, so they belong to no field that can be read. */
  isZero: boolean;
}

export interface Write extends Transfer {
  effect: 'rw' | 'w1c';
}

/** Lays an expression, or each part of a concatenation, on the bus from `lsb` up. */
function spread(logic: ModuleLogic, expression: Expression, lsb: number, room: number): Transfer[] {
  if (expression.kind === 'cast') return spread(logic, expression.operand, lsb, room);
  const isConcatenation = expression.kind === 'concat' && !expression.count;
  const parts = isConcatenation ? expression.parts.toReversed() : [expression];
  const transfers: Transfer[] = [];
  let next = lsb;
  for (const part of parts) {
    const value = logic.integer(part);
    const own = value !== null && !isConcatenation ? room : logic.widthOf(part);
    // Nothing above a part of unknown width can be placed.
    if (own === null || next >= lsb + room) break;
    const width = Math.min(own, lsb + room - next);
    const signal = value === null || part.kind === 'name' ? logic.bitsOf(part) : undefined;
    transfers.push({ lsb: next, width, signal, isZero: value === 0n && !signal });
    next += width;
  }
  return transfers;
}

function busBits(logic: ModuleLogic, expression: Expression, name: RegExp): Bits | undefined {
  const bits = logic.bitsOf(expression);
  return bits && name.test(bits.signal) ? bits : undefined;
}

/** What an arm puts on the read data. */
export function readsIn(logic: ModuleLogic, body: Statement): Transfer[] {
  return assignmentsIn(body).flatMap(({ target, value }) => {
    const bus = busBits(logic, parseExpression(target), READ_DATA);
    return bus?.width ? spread(logic, parseExpression(value), bus.lsb, bus.width) : [];
  });
}

/** Reads `x <= wdata[3:0]`, or `x <= x & ~wdata[3:0]`. */
function writesOf(logic: ModuleLogic, target: string, value: string): Write[] {
  const source = parseExpression(value);
  const mask = source.kind === 'binary' && source.operator === '&' ? source.right : undefined;
  const cleared = mask?.kind === 'unary' && mask.operator === '~' ? mask.operand : undefined;
  const bus = busBits(logic, cleared ?? source, WRITE_DATA);
  if (!bus?.width) return [];
  const transfers = spread(logic, parseExpression(target), bus.lsb, bus.width);
  return transfers.map((transfer) => ({ effect: cleared ? 'w1c' : 'rw', ...transfer }));
}

/** What an arm takes from the write data. */
export function writesIn(logic: ModuleLogic, body: Statement): Write[] {
  const writes: Write[] = [];
  visitStatements(body, (statement) => {
    if (statement.kind === 'assign')
      writes.push(...writesOf(logic, statement.target, statement.value));
    if (statement.kind !== 'if') return;
    // `if (wdata[0]) x <= 0` clears on a one.
    const bit = busBits(logic, parseExpression(statement.condition), WRITE_DATA);
    const [only, another] = assignmentsIn(statement.then);
    if (bit?.width !== 1 || !only || another || logic.integer(only.value) !== 0n) return;
    const signal = logic.bitsOf(parseExpression(only.target));
    writes.push({ lsb: bit.lsb, width: 1, signal, isZero: false, effect: 'w1c' });
  });
  return writes;
}

/** The width of the bus's data, from the first assignment that shows it. */
export function dataWidth(logic: ModuleLogic, bodies: Statement[]): number | null {
  for (const { target, value } of bodies.flatMap(assignmentsIn)) {
    const bus =
      busBits(logic, parseExpression(target), READ_DATA) ??
      busBits(logic, parseExpression(value), WRITE_DATA);
    const width = bus && logic.widthOf(parseExpression(bus.signal));
    if (width) return width;
  }
  return null;
}

/** Decides which registers of a module hold a state. */
import type { Driver } from '../elaborate/drivers.js';
import { type Expression, parseExpression } from '../syntax/expression.js';
import { printExpression, rewrite } from '../syntax/print.js';
import { visitStatements } from '../syntax/tree.js';
import type { Chart } from './chart.js';
import { copiedFrom, type DriverIndex, Register } from './register.js';
import type { StateTable } from './states.js';
import { rootOf, unwrap, variableOf } from './variables.js';

const SIGNAL = String.raw`[A-Za-z_][\w$]*(?:\.\w+|\[[\w:` + '`' + String.raw`/*' -]+\])*`;
const COMPARED = new RegExp(
  String.raw`(?<![\w$.'])(${SIGNAL}) ?(?:[=!]=|inside\b)|[=!]= ?(${SIGNAL})|(?<![\w$.])([\w$.]+)\[[A-Z\x60]`,
  'g',
);
const SOUNDS_LIKE_A_STATE = /state|fsm|(?:^|_)(?:st|sm|cs|ps|phase)(?:_|$)/i;

/** The signals that the logic chooses by, as they are spelled. */
function testedSignals(driver: Driver): Set<string> {
  const tested = new Set<string>();
  const scan = (text: string): void => {
    if (/[=[]|inside/.test(text))
      for (const match of text.matchAll(COMPARED)) tested.add(match[1] ?? match[2] ?? match[3]!);
  };
  visitStatements(driver.body, (statement) => {
    if (statement.kind === 'if') scan(statement.condition);
    else if (statement.kind === 'assign') {
      scan(statement.value);
      // A function may hold the whole next-state logic.
      if (/^[\w:]+ ?\(/.test(statement.value))
        for (const name of statement.value.match(/(?<=[(,] ?)[\w.]+(?= ?[,)])/g) ?? [])
          tested.add(name);
    } else if (statement.kind === 'case') {
      for (const part of statement.subject.replace(/^\{|\}$/g, '').split(','))
        tested.add(part.trim());
      if (!/^\d/.test(statement.subject)) return;
      for (const label of statement.arms.flatMap(({ labels }) => labels)) {
        scan(label);
        tested.add(label.replace(/\[[^[]*$/, ''));
      }
    }
  });
  return tested;
}

/** Each register that is tested, directly or through a copy, once for each process that writes it. */
export function findRegisters(
  drivers: readonly Driver[],
  index: DriverIndex,
): Map<Register, { readers: Driver[]; aliases: string[] }> {
  const registers = new Map<Register, { readers: Driver[]; aliases: string[] }>();
  const byFlop = new Map<Driver, Map<string, Register>>();
  for (const reader of drivers) {
    const { scope } = reader.region;
    const writers = (variable: string): Driver[] =>
      (index.get(rootOf(variable)) ?? []).filter(
        ({ region }) => region.scope.lookup(rootOf(variable)) === scope.lookup(rootOf(variable)),
      );
    for (const text of testedSignals(reader)) {
      if (!index.has(rootOf(text.replace(/^\w+'\(/, '')))) continue;
      let spelling = unwrap(parseExpression(text));
      const aliases: string[] = [];
      let variable = variableOf(spelling, scope);
      for (
        let source;
        variable &&
        aliases.length < 3 &&
        (source = copiedFrom(
          variable,
          writers(variable).filter(({ kind }) => kind !== 'sequential'),
        ));
      ) {
        aliases.push(variable);
        spelling = source;
        variable = variableOf(source, scope);
      }
      for (const flop of variable
        ? writers(variable).filter(({ kind }) => kind === 'sequential')
        : []) {
        const known = byFlop.get(flop) ?? new Map<string, Register>();
        const register = known.get(variable!) ?? new Register(variable!, spelling, flop, index);
        byFlop.set(flop, known.set(variable!, register));
        const uses = registers.get(register) ?? { readers: [], aliases: [] };
        registers.set(register, {
          readers: [...uses.readers, reader],
          aliases: [...uses.aliases, ...aliases],
        });
      }
    }
  }
  return registers;
}

function testsOtherBit(register: Register, value: Expression, bit: Expression): boolean {
  let found = false;
  rewrite(value, (each) => {
    found ||=
      each.kind === 'index' &&
      register.isState(each.base, register.scope) &&
      printExpression(each.index) !== printExpression(bit);
    return undefined;
  });
  return found;
}

/** A register that is given no constant, or that counts, is not worth running. */
export function mayHoldStates(register: Register, states: () => StateTable): boolean {
  const { inflows } = register;
  const constants = inflows.filter(({ value, scope, bit }) =>
    bit ? register.constant(bit, scope)?.name : register.constant(value, scope),
  );
  const counts = inflows.some((each) => !each.bit && !each.isInArm && register.readsState(each));
  if (counts ? !states().isEnum : constants.length === 0) return false;
  // Bits that are set one by one are flags, unless setting one depends on another.
  const bits = inflows.filter(({ bit }) => bit);
  if (bits.length > 0)
    return (
      states().hasCase ||
      bits.some(({ bit, value }) => testsOtherBit(register, value, bit!)) ||
      SOUNDS_LIKE_A_STATE.test(register.variable)
    );
  return (
    states().hasCase ||
    states().tested.size > 0 ||
    counts ||
    SOUNDS_LIKE_A_STATE.test(register.variable)
  );
}

/** A reader would expect a chart of it, going by its name or its `case` alone. */
export function looksLikeStates({ variable }: Register, { hasCase, isNamed }: StateTable): boolean {
  return SOUNDS_LIKE_A_STATE.test(variable) || (hasCase && isNamed);
}

/** Tells a state machine from a counter, a flag, or a register that stores a mode or an error code. */
export function isMachine(
  register: Register,
  table: StateTable,
  { edges, isStateful }: Chart,
): boolean {
  const moves = edges.filter(({ from, to }) => to && to !== from);
  if (!isStateful || moves.length === 0) return false;
  const soundsRight = SOUNDS_LIKE_A_STATE.test(register.variable);
  const loadsData = new Set(edges.filter(({ to }) => !to).map(({ from }) => from));
  if (loadsData.size > 0) {
    const isException = loadsData.size * 2 < table.states.size;
    return (
      moves.length > 1 &&
      (soundsRight ? table.hasCase || table.isNamed : table.hasCase && table.isNamed && isException)
    );
  }
  if (soundsRight) return true;
  if (table.isNamed)
    return table.hasCase || table.tested.size > 1 || (table.states.size === 2 && moves.length > 1);
  // Bare numbers only count if they step by arithmetic, or always under one and the same condition.
  const steps = register.inflows.some((inflow) => register.readsState(inflow));
  const guards = new Set(moves.map(({ guard }) => guard));
  return table.hasCase
    ? guards.size > 1 && !(steps && table.tested.size < table.states.size)
    : table.tested.size > 2 && guards.size > 1;
}

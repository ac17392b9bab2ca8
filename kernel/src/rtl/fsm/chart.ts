/** Works out the reset state and the transitions of one register. */
import { synchronousResets, topTests } from '../elaborate/timing.js';
import { LIMITS } from '../limits.js';
import { type Expression, parseExpression } from '../syntax/expression.js';
import { printExpression } from '../syntax/print.js';
import { Budget, TooManyPaths } from './decision-diagram.js';
import { TRUE } from './logic.js';
import { NextState, type Outcome } from './next-state.js';
import type { Register } from './register.js';
import type { StateTable } from './states.js';
import type { Constant } from './variables.js';

export interface Edge {
  from: Constant;
  /** Undefined where the next state could not be worked out. */
  to: Constant | undefined;
  guard: string;
  text: string;
  at: number;
}

export interface Chart {
  reset: Constant | undefined;
  edges: Edge[];
  /** What the register does depends on the state that it is in. */
  isStateful: boolean;
}

export const TOO_MANY_PATHS = 'logic with too many paths to follow';

/** Each reset signal with the level at which it resets. */
function resetLevels(register: Register): Map<string, boolean> {
  const { flop, logic } = register;
  const levels = new Map(flop.resets.map(({ name, polarity }) => [name, polarity === 'high']));
  for (const driver of logic) {
    const tests = synchronousResets(driver.body);
    const hasReset = levels.size > 0 || flop.flop?.resetValue !== undefined;
    if (hasReset && !tests.some(({ name }) => levels.has(name))) continue;
    for (const { name, isHigh } of tests) if (!levels.has(name)) levels.set(name, isHigh);
  }
  if (levels.size > 0) return levels;
  // An input of any name is the reset if it alone, tested first, forces one state.
  const [first, ...others] = topTests(flop.body)[0] ?? [];
  if (
    !first ||
    others.length > 0 ||
    register.scope.lookup(first.name)?.declaration?.direction !== 'input'
  )
    return levels;
  const guessed = new Map([[first.name, first.isHigh]]);
  const [forced, ...rest] = outcomesOf(register, undefined, guessed);
  return forced?.constant && forced.guard === TRUE && rest.length === 0 ? guessed : levels;
}

function outcomesOf(
  register: Register,
  state: Constant | undefined,
  levels: Map<string, boolean>,
): Outcome[] {
  const allowed = Math.min(LIMITS.stateSteps, register.stepsLeft);
  const budget = new Budget(allowed);
  try {
    return new NextState(register, state, levels, budget).outcomes();
  } catch (error) {
    if (!(error instanceof TooManyPaths)) throw error;
    const { at } = register.flop.writes.get(register.root)!;
    return [{ guard: TRUE, text: TOO_MANY_PATHS, truth: () => TRUE, at }];
  } finally {
    register.stepsLeft -= allowed - budget.left;
  }
}

/** The constant that is assigned in reset and only then; without a reset, the initial value. */
function findReset(
  register: Register,
  levels: Map<string, boolean>,
  running: Outcome[],
  initial: Expression | undefined,
): Constant | undefined {
  const { flop, scope } = register;
  if (flop.flop?.resetValue) return register.constant(parseExpression(flop.flop.resetValue), scope);
  const inReset =
    levels.size > 0
      ? outcomesOf(register, undefined, levels).filter(({ constant }) => constant)
      : [];
  const isOwn = ({ at, constant }: Outcome): boolean =>
    !running.some((other) => other.at === at && other.constant?.key === constant!.key);
  const [chosen] =
    inReset.length === 1 && inReset[0]!.guard === TRUE ? inReset : inReset.filter(isOwn);
  return chosen?.constant ?? (initial && register.constant(initial, scope));
}

/** Undefined for a register with more states than the limit. */
export function chartOf(
  register: Register,
  table: StateTable,
  initial: Expression | undefined,
): Chart | undefined {
  const levels = resetLevels(register);
  const released = new Map([...levels].map(([name, level]) => [name, !level]));
  const edges: Edge[] = [];
  const behaviours = new Set<string>();
  const running: Outcome[] = [];
  const done = new Set<Constant>();
  const explore = (): boolean => {
    for (const from of table.states.values()) {
      if (table.states.size > LIMITS.states) return false;
      if (done.has(from)) continue;
      done.add(from);
      const outcomes = outcomesOf(register, from, released).filter(({ isHold }) => !isHold);
      running.push(...outcomes);
      behaviours.add(
        outcomes
          .map(({ at, guard, constant }) => `${at} ${printExpression(guard)} ${constant?.key}`)
          .join(),
      );
      for (const { constant, guard, text = '', at } of outcomes) {
        const to = constant && table.add(constant);
        if (to || !constant)
          edges.push({ from, to, guard: guard === TRUE ? '' : printExpression(guard), text, at });
      }
    }
    return true;
  };
  if (!explore()) return undefined;
  const found = findReset(register, levels, running, initial);
  const reset = found && table.add(found);
  return explore() ? { reset, edges, isStateful: behaviours.size > 1 } : undefined;
}

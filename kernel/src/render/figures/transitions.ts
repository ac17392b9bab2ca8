import type { Fsm, Module, Transition } from '../../../../schemas/design.js';
import { groupBy } from '../../io/groups.js';

/** One arrow of a state chart, and one row of its table. */
export interface TransitionRow {
  /** Counts from 1. A shortened guard in the chart carries it. */
  number: number;
  from: string[];
  to: string;
  guard: string;
  line: number;
  /** Taken alike from every state, or from all but `except`, and so drawn once. */
  isOverride: boolean;
  except: string[];
}

const MIN_OVERRIDE_SOURCES = 3;
const MAX_EXCEPTIONS = 3;

/** The transitions between different states. Staying put is what a state does otherwise. */
export function transitionRows(fsm: Fsm): TransitionRow[] {
  const moves = fsm.transitions.filter(({ from, to }) => from !== to);
  const overridden = new Set<Transition>();
  const overrides: Omit<TransitionRow, 'number'>[] = [];
  for (const group of groupBy(moves, ({ to, guard }) => JSON.stringify([to, guard])).values()) {
    const [first] = group;
    if (!first) continue;
    const from = [...new Set(group.map((move) => move.from))];
    const except = fsm.states
      .map(({ name }) => name)
      .filter((name) => name !== first.to && !from.includes(name));
    const isCommon =
      except.length <= MAX_EXCEPTIONS &&
      from.length >= MIN_OVERRIDE_SOURCES * Math.max(1, except.length);
    if (first.guard === '' || !isCommon) continue;
    overrides.push({ ...first, from, except, isOverride: true });
    for (const move of group) overridden.add(move);
  }
  const single = moves
    .filter((move) => !overridden.has(move))
    .map((move) => ({ ...move, from: [move.from], except: [], isOverride: false }));
  return [...single, ...overrides].map((row, index) => ({ ...row, number: index + 1 }));
}

/** The register's name, with its generate scope where the module has two machines of that name. */
export function machineName(fsm: Fsm, module: Module): string {
  const namesakes = module.fsms.filter(({ register }) => register === fsm.register);
  if (namesakes.length < 2) return fsm.register;
  const hasOwnScope =
    fsm.scope !== '' && namesakes.filter(({ scope }) => scope === fsm.scope).length === 1;
  return hasOwnScope ? `${fsm.scope}.${fsm.register}` : `${fsm.register}@${fsm.line}`;
}

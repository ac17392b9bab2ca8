/** Finds the state machines of a module. */
import type { Fsm } from '../../../../schemas/design.js';
import { type ParsedTag, subjectOf } from '../comments/tags.js';
import type { FileContext } from '../elaborate/declarations.js';
import type { Driver } from '../elaborate/drivers.js';
import { ofKind, type Placed } from '../elaborate/regions.js';
import { LIMITS } from '../limits.js';
import { type Expression, parseExpression } from '../syntax/expression.js';
import { visitStatements } from '../syntax/tree.js';
import { findRegisters, isMachine, looksLikeStates, mayHoldStates } from './candidates.js';
import { type Chart, chartOf, TOO_MANY_PATHS } from './chart.js';
import { describeMachine } from './describe.js';
import type { Register } from './register.js';
import { StateTable } from './states.js';

export interface MachineContext {
  placed: readonly Placed[];
  drivers: readonly Driver[];
  tags: readonly ParsedTag[];
  file: FileContext;
}

function initialValue(
  { root, scope, variable }: Register,
  placed: readonly Placed[],
): Expression | undefined {
  let text = variable === root ? scope.lookup(root)?.declaration?.value : undefined;
  for (const { item } of ofKind(placed, 'process').filter(
    (each) => each.item.keyword === 'initial',
  )) {
    visitStatements(item.body, (each) => {
      if (each.kind === 'assign' && each.target === variable) text = each.value;
    });
  }
  return text === undefined ? undefined : parseExpression(text);
}

/** Two generate branches may each hold a flop for the same logic; that is one machine. */
function withoutTwins(machines: Fsm[]): Fsm[] {
  const byShape = new Map<string, Fsm>();
  for (const machine of machines) {
    const shape = JSON.stringify([
      machine.register,
      machine.line,
      machine.column,
      machine.transitions.map(({ from, to }) => [from, to]),
    ]);
    const twin = byShape.get(shape);
    const kept = twin?.active === true || twin?.reset ? twin : machine;
    byShape.set(
      shape,
      twin ? { ...kept, scope: '', active: twin.active || machine.active } : machine,
    );
  }
  return [...byShape.values()];
}

/** Says so where a limit, and not the logic, kept a register from being charted. */
function reportLimit(register: Register, chart: Chart | undefined, { file }: MachineContext): void {
  if (chart && !chart.edges.some(({ text }) => text === TOO_MANY_PATHS)) return;
  const cause = chart
    ? `it has ${TOO_MANY_PATHS}. Give its longest conditions a signal each`
    : `it has more than the limit of ${LIMITS.states} states. Split it into smaller machines`;
  const { at } = register.flop.writes.get(register.root)!;
  file.warnOfLimit(at, `${register.variable} has no state chart: ${cause}.`);
}

export function findMachines(context: MachineContext): Fsm[] {
  const { drivers, placed, tags } = context;
  const index = new Map<string, Driver[]>();
  for (const driver of drivers) {
    for (const name of driver.writes.keys()) {
      if (!index.has(name)) index.set(name, []);
      index.get(name)!.push(driver);
    }
  }
  const machines: Fsm[] = [];
  if (!drivers.some(({ kind }) => kind === 'sequential')) return machines;
  for (const [register, { readers, aliases }] of findRegisters(drivers, index)) {
    const isTagged = tags.some(
      (tag) =>
        tag.name === 'fsm' && [register.variable, ...aliases].includes(subjectOf(tag).subject),
    );
    let table: StateTable | undefined;
    const states = (): StateTable => (table ??= new StateTable(register, readers, aliases));
    if (!isTagged && !mayHoldStates(register, states)) continue;
    const chart = chartOf(register, states(), initialValue(register, placed));
    if (chart && (isTagged || isMachine(register, states(), chart)))
      machines.push(describeMachine(register, states(), chart, context));
    else if (isTagged || looksLikeStates(register, states())) reportLimit(register, chart, context);
  }
  return withoutTwins(machines).sort(
    (left, right) => left.line - right.line || left.column - right.column,
  );
}

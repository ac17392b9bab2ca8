/** Finds the state machines of a module. */
import type { Documented, Fsm, State } from '../../../../schemas/design.js';
import { Comments, documentedByTag, undocumented } from '../comments/attach.js';
import { parseComment, type ParsedTag, subjectOf } from '../comments/tags.js';
import type { FileContext } from '../elaborate/declarations.js';
import type { Driver } from '../elaborate/drivers.js';
import { isActive, ofKind, type Placed } from '../elaborate/regions.js';
import { type Expression, parseExpression } from '../syntax/expression.js';
import { type Named, visitStatements } from '../syntax/tree.js';
import { findRegisters, isMachine, mayHoldStates } from './candidates.js';
import { type Chart, chartOf } from './chart.js';
import type { Register } from './register.js';
import { StateTable } from './states.js';
import { type Constant, rootOf } from './variables.js';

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
    visitStatements(
      item.body,
      (each) => void (each.kind === 'assign' && each.target === variable && (text = each.value)),
    );
  }
  return text === undefined ? undefined : parseExpression(text);
}

/** With no reset, or with a next state that is unknown, nothing can be called unreachable. */
function reachableStates({ reset, edges }: Chart, all: Constant[]): Set<Constant> {
  const reached = new Set(reset ? [reset] : all);
  for (const state of reached) {
    for (const { to } of edges.filter(({ from }) => from === state))
      for (const each of to ? [to] : all) reached.add(each);
  }
  return reached;
}

function describeMachine(
  register: Register,
  table: StateTable,
  chart: Chart,
  { tags, file }: MachineContext,
): Fsm {
  const { flop, scope } = register;
  const name = table.alias ?? register.variable;
  const { at } = flop.writes.get(register.root)!;
  const declaration = scope.lookup(rootOf(name));
  const nameOf = (state: Constant): string => state.name ?? state.key;
  const lineAt = (offset: number): number => file.text.position(offset < 0 ? at : offset).line;
  const tag = tags.find((each) => each.name === 'fsm' && subjectOf(each).subject === name);
  const marked = tags
    .filter((each) => each.name === 'terminal')
    .flatMap(({ text }) => text.split(/[\s,]+/));
  const all = table.ordered();
  const reachable = reachableStates(chart, all);
  const toState = (state: Constant): State => {
    const named: Named | undefined = state.definition?.member ?? state.definition?.declaration;
    const comments = state.definition && new Comments(state.definition.scope.text);
    const ownTags = named
      ? comments!.candidates(named).flatMap((comment) => parseComment(comment).tags)
      : [];
    const leaving = chart.edges.filter(({ from }) => from === state);
    const isLocal =
      named && state.definition!.scope.text.origin(named.at).source === file.text.origin(at).source;
    return {
      name: nameOf(state),
      ...(named ? comments!.describe(named) : undocumented()),
      value: state.value ? state.key : null,
      line: isLocal
        ? state.definition!.scope.text.position(named.at).line
        : lineAt(leaving[0]?.at ?? at),
      reachable: reachable.has(state),
      terminal: leaving.every(({ to }) => to === state),
      intendedTerminal:
        marked.includes(nameOf(state)) ||
        ownTags.some(
          (each) =>
            each.name === 'terminal' &&
            (each.text === '' || each.text.split(/[\s,]+/).includes(nameOf(state))),
        ),
    };
  };
  const isOwn = declaration?.declaration && declaration.scope.text === file.text;
  const documented: Documented = tag
    ? documentedByTag(tag, subjectOf(tag).text)
    : isOwn
      ? file.comments.describe(declaration.declaration!)
      : undocumented();
  return {
    register: name,
    ...file.text.position(isOwn ? declaration.declaration!.at : at),
    ...documented,
    scope: flop.region.path.join('.'),
    active: isActive(flop.region),
    width: register.width,
    clock: flop.clock?.name ?? null,
    reset: chart.reset ? nameOf(chart.reset) : null,
    states: all.map(toState),
    transitions: all.flatMap((state) =>
      chart.edges.flatMap(({ from, to, guard, at: offset }) =>
        from === state && to
          ? [{ from: nameOf(from), to: nameOf(to), guard, line: lineAt(offset) }]
          : [],
      ),
    ),
    unresolved: chart.edges
      .filter(({ to }) => !to)
      .map(({ from, text, at: offset }) => ({
        from: nameOf(from),
        expression: text,
        line: lineAt(offset),
      })),
  };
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
  }
  return withoutTwins(machines).sort(
    (left, right) => left.line - right.line || left.column - right.column,
  );
}

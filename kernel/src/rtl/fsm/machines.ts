/** Finds the state machines of a module. */
import type { Documented, Fsm, State } from '../../../../schemas/design.js';
import { Comments, documentedByTag, undocumented } from '../comments/attach.js';
import { parseComment, type ParsedTag, subjectOf } from '../comments/tags.js';
import type { FileContext } from '../elaborate/declarations.js';
import type { Driver } from '../elaborate/drivers.js';
import { isActive, ofKind, type Placed } from '../elaborate/regions.js';
import { type Expression, parseExpression } from '../syntax/expression.js';
import { printExpression, rewrite } from '../syntax/print.js';
import { type Named, visitStatements } from '../syntax/tree.js';
import { type Chart, chartOf } from './chart.js';
import { copiedFrom, type DriverIndex, Register } from './register.js';
import { StateTable } from './states.js';
import { type Constant, rootOf, unwrap, variableOf } from './variables.js';

export interface MachineContext {
  placed: readonly Placed[];
  drivers: readonly Driver[];
  tags: readonly ParsedTag[];
  file: FileContext;
}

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
function findRegisters(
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
        [spelling, variable] = [source, variableOf(source, scope)];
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
function mayHoldStates(register: Register, states: () => StateTable): boolean {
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

/** Tells a state machine from a counter, a flag, or a register that stores a mode or an error code. */
function isMachine(register: Register, table: StateTable, { edges, isStateful }: Chart): boolean {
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
  for (const driver of drivers)
    for (const name of driver.writes.keys()) index.set(name, [...(index.get(name) ?? []), driver]);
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

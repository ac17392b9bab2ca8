/** The logic of a module in one form: each process, continuous assignment and flop is a driver. */
import type { Assign, Clock, Reset } from '../../../../schemas/design.js';
import type { Scope } from '../constants/scope.js';
import type { MappedText } from '../preprocess/source-map.js';
import { type Assignment, childStatements, type Process, type Statement } from '../syntax/tree.js';
import { type Flop, flopFromInstance, flopFromMacro, type FlopModule } from './flops.js';
import { isActive, ofKind, type Placed, type Region } from './regions.js';
import { signalsIn, writtenNames } from './signals.js';
import { type Timing, timingOf } from './timing.js';

export interface Driver extends Timing {
  kind: Assign['kind'];
  region: Region;
  body: Statement;
  /** For each signal that it writes, the signals that decide it and the first place of writing. */
  writes: Map<string, { sources: Set<string>; at: number }>;
  /** Set for a flop macro or instance, whose reset branch is not in `body`. */
  flop?: Flop & { isInstance: boolean };
}

/** The body of the task that a statement calls, if the design has it. */
function calledBody(statement: Statement, scope: Scope): Statement[] | undefined {
  if (statement.kind !== 'call') return undefined;
  return scope.lookup(/^[\w$]*/.exec(statement.text)![0])?.subroutine?.body;
}

function collectWrites(body: Statement, scope: Scope): Driver['writes'] {
  const writes: Driver['writes'] = new Map();
  const locals = new Set<string>();
  const entered = new Set<Statement[]>();
  const visit = (statement: Statement, deciding: string[]): void => {
    const also = (...texts: string[]): string[] => [
      ...new Set([...deciding, ...texts.flatMap((text) => signalsIn(text, scope))]),
    ];
    if (statement.kind === 'assign') {
      const targets = writtenNames(statement.target);
      const indices = statement.target.includes('[')
        ? signalsIn(statement.target, scope).filter((name) => !targets.includes(name))
        : [];
      for (const target of targets) {
        if (!writes.has(target)) writes.set(target, { sources: new Set(), at: statement.at });
        const { sources } = writes.get(target)!;
        for (const name of [...deciding, ...signalsIn(statement.value, scope), ...indices])
          sources.add(name);
      }
    } else if (statement.kind === 'declaration') {
      locals.add(statement.name);
      if (statement.value)
        visit(
          { kind: 'assign', target: statement.name, value: statement.value, at: statement.at },
          deciding,
        );
    } else if (statement.kind === 'case') {
      const inner = also(statement.subject, ...statement.arms.flatMap(({ labels }) => labels));
      for (const arm of statement.arms) visit(arm.body, inner);
    } else if (statement.kind === 'loop') {
      for (const { name } of statement.declarations) locals.add(name);
      for (const { target } of statement.initial) locals.add(target);
      locals.add(statement.each?.variable ?? '');
      visit(statement.body, also(statement.condition ?? ''));
    } else {
      const inner = statement.kind === 'if' ? also(statement.condition) : deciding;
      const task = calledBody(statement, scope);
      if (task && entered.has(task)) return;
      if (task) entered.add(task);
      for (const child of task ?? childStatements(statement)) visit(child, inner);
    }
  };
  visit(body, []);
  // What flows through a variable of the process is put down to the signals behind it.
  for (const { sources } of locals.size > 0 ? writes.values() : []) {
    for (const name of sources) {
      if (locals.has(name))
        for (const behind of writes.get(name)?.sources ?? []) sources.add(behind);
    }
    for (const name of locals) sources.delete(name);
  }
  for (const name of locals) writes.delete(name);
  return writes;
}

const UNTIMED: Timing = { clock: null, resets: [] };

function fromProcess({
  keyword,
  body: outer,
}: Process): Pick<Driver, 'kind' | 'body' | 'clock' | 'resets'> | undefined {
  if (keyword === 'initial' || keyword === 'final') return undefined;
  const timed = outer.kind === 'block' && outer.body.length === 1 ? outer.body[0]! : outer;
  if (timed.kind !== 'timed') return { kind: 'combinational', body: outer, ...UNTIMED };
  const timing = timingOf(timed.triggers, timed.body);
  return { kind: timing.clock ? 'sequential' : 'combinational', body: timed.body, ...timing };
}

export function findDrivers(
  placed: readonly Placed[],
  flopModules: ReadonlyMap<string, FlopModule>,
): Driver[] {
  const drivers: Driver[] = [];
  const add = (region: Region, driver: Omit<Driver, 'region' | 'writes'> | undefined): void => {
    if (driver)
      drivers.push({ region, writes: collectWrites(driver.body, region.scope), ...driver });
  };
  const addFlop = (
    region: Region,
    flop: Flop | undefined,
    at: number,
    isInstance: boolean,
  ): void => {
    if (!flop) return;
    const load: Assignment = {
      kind: 'assign',
      target: flop.q,
      value: flop.d,
      isNonBlocking: true,
      at,
    };
    const body: Statement = flop.enable ? { kind: 'if', condition: flop.enable, then: load } : load;
    const clock: Clock | null = flop.clock ? { name: flop.clock, edge: 'rising' } : null;
    add(region, { kind: 'sequential', body, clock, resets: [], flop: { ...flop, isInstance } });
  };
  for (const { item, region } of placed) {
    if (item.kind === 'process') add(region, fromProcess(item));
    else if (item.kind === 'assign') add(region, { kind: 'continuous', body: item, ...UNTIMED });
    else if (item.kind === 'instance')
      addFlop(region, flopFromInstance(item, flopModules.get(item.module)), item.at, true);
    else if (item.kind === 'declaration' && item.role === 'net' && item.value) {
      add(region, {
        kind: 'continuous',
        body: { kind: 'assign', target: item.name, value: item.value, at: item.at },
        ...UNTIMED,
      });
    }
  }
  const driven = new Set(drivers.flatMap(({ writes }) => [...writes.keys()]));
  for (const { item, region } of ofKind(placed, 'macro')) {
    addFlop(
      region,
      flopFromMacro(item, region.scope, (name) => driven.has(name)),
      item.at,
      false,
    );
  }
  return drivers;
}

function uniqueByName<T extends { name: string }>(items: T[]): T[] {
  const seen = new Set<string>();
  return items.filter(({ name }) => !seen.has(name) && seen.add(name));
}

export function clocksAndResets(drivers: readonly Driver[]): { clocks: Clock[]; resets: Reset[] } {
  // A process that only prints or asserts clocks nothing.
  const all = drivers.flatMap(({ clock, flop, writes }) =>
    clock && !flop?.isInstance && writes.size > 0 ? [clock] : [],
  );
  const clocks = uniqueByName(all).map((clock): Clock => {
    const isBoth = all.some(({ name, edge }) => name === clock.name && edge !== clock.edge);
    return isBoth ? { ...clock, edge: 'both' } : clock;
  });
  const resets = drivers.flatMap((driver) => driver.resets);
  return {
    clocks,
    resets: uniqueByName(
      resets.sort((left, right) => Number(right.asynchronous) - Number(left.asynchronous)),
    ),
  };
}

export function assignsOf(drivers: readonly Driver[], text: MappedText): Assign[] {
  const assigns = new Map<string, Omit<Assign, 'sources'> & { sources: Set<string> }>();
  for (const { kind, region, writes, clock, resets, flop } of drivers) {
    if (flop?.isInstance) continue;
    const timing = [clock?.name, ...resets.map(({ name }) => name)];
    const active = isActive(region);
    const { inEmptyLoop } = region;
    for (const [target, { sources, at }] of writes) {
      const key = `${target} ${kind} ${active} ${inEmptyLoop}`;
      const { line } = text.position(at);
      if (!assigns.has(key))
        assigns.set(key, { target, sources: new Set(), kind, active, inEmptyLoop, line });
      for (const name of sources) if (!timing.includes(name)) assigns.get(key)!.sources.add(name);
    }
  }
  return [...assigns.values()].map((assign) => ({ ...assign, sources: [...assign.sources] }));
}

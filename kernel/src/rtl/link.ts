/** Joins the units of all files into one design: instances to modules, tops, cross-references. */
import type {
  Design,
  DesignUnit,
  Direction,
  Instance,
  Interface,
  Module,
} from '../../../schemas/design.js';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import { UserError } from '../io/errors.js';
import { groupBy } from '../io/groups.js';
import { didYouMean } from '../io/nearest.js';
import { maxOf } from '../io/totals.js';
import { compareText } from '../io/words.js';
import { BusFinder } from './buses/find.js';
import type { FileUnits } from './elaborate/library.js';
import { LIMITS } from './limits.js';
import { nearestTo } from './nearest-file.js';
import { unitsOf } from './units.js';

type Linked = Pick<Design, 'modules' | 'interfaces' | 'packages' | 'tops' | 'diagnostics'>;

/** A unit in a header is met once for each file that includes it. */
function distinct<T extends DesignUnit>(units: T[]): T[] {
  const byId = new Map<string, T>();
  for (const unit of units) if (!byId.has(unit.id)) byId.set(unit.id, unit);
  return [...byId.values()].sort(
    (left, right) => compareText(left.file, right.file) || left.line - right.line,
  );
}

const portDirections = new WeakMap<Module | Interface, Map<string, Direction>>();

function connect(instance: Instance, target: Module | Interface): void {
  if (!portDirections.has(target))
    portDirections.set(
      target,
      new Map(target.ports.map(({ name, direction }) => [name, direction])),
    );
  const directions = portDirections.get(target)!;
  instance.moduleId = target.id;
  instance.connections.forEach((connection, index) => {
    connection.port ??= target.ports[index]?.name ?? null;
    connection.direction = directions.get(connection.port ?? '') ?? null;
  });
  const wildcard = instance.connections.findIndex(({ port }) => port === '*');
  if (wildcard < 0) return;
  const named = new Set(instance.connections.map(({ port }) => port));
  const implied = target.ports
    .filter(({ name }) => !named.has(name))
    .map(({ name, direction }) => ({ port: name, direction, expression: name, signals: [name] }));
  instance.connections.splice(wildcard, 1, ...implied);
}

function tooDeep({ file, line, name }: Module): UserError {
  return new UserError(
    `${file}:${line}: the hierarchy through ${name} is deeper than the limit of ${LIMITS.hierarchyDepth} modules. Exclude its file in pccx.toml.`,
  );
}

/** It also bounds the hierarchy's depth, for all that walks it later. */
function childrenFirst(modules: Module[], byId: Map<string, Module>): Module[] {
  /** The levels from each module down; 0 while it is being visited, as in a recursive module. */
  const heights = new Map<Module, number>();
  const ordered: Module[] = [];
  const heightOf = (module: Module | undefined, depth: number): number => {
    if (!module) return 0;
    if (heights.has(module)) return heights.get(module)!;
    if (depth > LIMITS.hierarchyDepth) throw tooDeep(module);
    heights.set(module, 0);
    const below = ({ moduleId }: Instance): number => heightOf(byId.get(moduleId ?? ''), depth + 1);
    const height = 1 + maxOf(module.instances, below);
    if (height > LIMITS.hierarchyDepth) throw tooDeep(module);
    heights.set(module, height);
    ordered.push(module);
    return height;
  };
  for (const module of modules) heightOf(module, 1);
  return ordered;
}

/** A port that only feeds the clock or reset of an instance is one too. */
function inheritTiming(module: Module, byId: Map<string, Module>): void {
  for (const { moduleId, connections } of module.instances) {
    const child = byId.get(moduleId ?? '');
    if (!child) continue;
    const outer = (inner: string | null): string | undefined => {
      const expression = connections.find(({ port }) => port === inner)?.expression;
      return module.ports.find(({ name }) => name === expression)?.name;
    };
    const isNew = (name: string): boolean =>
      ![...module.clocks, ...module.resets].some((each) => each.name === name);
    for (const clock of child.clocks) {
      const name = outer(clock.name);
      if (name && isNew(name)) module.clocks.push({ ...clock, name });
    }
    for (const reset of child.resets) {
      const name = outer(reset.name);
      if (name && isNew(name))
        module.resets.push({ ...reset, name, clock: outer(reset.clock) ?? null });
    }
  }
}

function detectTops(modules: Module[], byId: Map<string, Module>): string[] {
  const used = new Set(
    modules.flatMap(({ name, instances }) =>
      instances.map(({ module }) => module).filter((each) => each !== name),
    ),
  );
  const sizeOf = (top: Module): number => {
    const below = new Set([top]);
    for (const { instances } of below)
      for (const { moduleId } of instances) below.add(byId.get(moduleId ?? '') ?? top);
    return below.size;
  };
  const roots = modules.filter(({ name }) => !used.has(name));
  return (roots.length > 0 ? roots : modules.slice(0, 1))
    .map((module) => ({ id: module.id, size: sizeOf(module) }))
    .sort((left, right) => right.size - left.size)
    .map(({ id }) => id);
}

function chooseTops(names: readonly string[], modules: Module[]): string[] {
  return names.flatMap((wanted) => {
    const found = modules.filter(({ id, name }) => id === wanted || name === wanted);
    if (found.length > 0) return found.map(({ id }) => id);
    const hint =
      didYouMean(
        wanted,
        modules.map(({ name }) => name),
      ) || ' Check --top and `top` in pccx.toml.';
    throw new UserError(`The top module "${wanted}" is not in the design.${hint}`);
  });
}

/** With `mayLackTops`, as when a part of a project is read, tops that are not there are passed over. */
export function link(
  files: readonly FileUnits[],
  wantedTops: readonly string[],
  mayLackTops: boolean = false,
): Linked {
  const modules = distinct(files.flatMap((file) => file.modules));
  const interfaces = distinct(files.flatMap((file) => file.interfaces));
  const packages = distinct(files.flatMap((file) => file.packages));
  const diagnostics: Diagnostic[] = files.flatMap((file) => file.diagnostics);
  const instantiable = groupBy([...modules, ...interfaces], ({ name }) => name);
  for (const module of modules) {
    for (const instance of module.instances) {
      const target = nearestTo(
        module.file,
        instantiable.get(instance.module) ?? [],
        ({ file }) => file,
      );
      if (target) connect(instance, target);
      else {
        const { file, line, column } = instance;
        const message = `Module ${instance.module} is not in the design, so its ports are unknown. Add its file to the sources.`;
        diagnostics.push({ severity: 'info', code: 'missing-module', file, line, column, message });
      }
    }
  }
  const units = unitsOf({ modules, interfaces, packages });
  const everyUnit = groupBy(units, ({ name }) => name);
  for (const unit of units) {
    for (const see of unit.see.filter(({ target }) => !/^\w+:\/\//.test(target))) {
      const [name = ''] = see.target.split(/\.|::/);
      see.id = nearestTo(unit.file, everyUnit.get(name) ?? [], ({ file }) => file)?.id ?? null;
    }
  }
  const byId = new Map(modules.map((module) => [module.id, module]));
  const busFinder = new BusFinder(interfaces, [...packages, ...modules]);
  for (const module of childrenFirst(modules, byId)) {
    inheritTiming(module, byId);
    module.buses = busFinder.find(module, byId);
  }
  const tops = wantedTops.filter(
    (name) => !mayLackTops || byId.has(name) || instantiable.has(name),
  );
  return {
    modules,
    interfaces,
    packages,
    tops: tops.length > 0 ? chooseTops(tops, modules) : detectTops(modules, byId),
    diagnostics,
  };
}

import type { Design, Fsm, Module } from '../../../../schemas/design.js';
import { groupBy } from '../../io/groups.js';
import { maxOf } from '../../io/totals.js';
import { lastName } from '../../trace/waveform/find-signal.js';
import type { Variable, WaveformHeader } from '../../trace/waveform/header.js';

/** With its instance name right, a scope needs this share of a module's ports; without, nearly all. */
const PORTS_WITH_NAME = 0.5;
const PORTS_ALONE = 0.9;
const GENERATED_SCOPE = /^(genblk|unnamedblk|\$unm_blk_)\d+$/;

/** One instance of a state machine in a waveform. */
export interface Site {
  module: Module;
  fsm: Fsm;
  register: Variable;
  /** A signal as the module's code names it. */
  find(name: string): Variable | undefined;
}

/** `u_core[3]` and `gen_lane(2)` are copies of `u_core` and `gen_lane`. */
function baseName(segment: string): string {
  return segment.replace(/(\[[^\]]*\]|\(\d+\))+$/, '');
}

/** A waveform names instances, not modules, so a scope is told by its name and its signals. */
class Scopes {
  private readonly byPath: Map<string, Variable>;
  /** Every scope and variable, without indices on its last name: a port may be an array or a struct. */
  private readonly known = new Set<string>();
  private readonly modulesByInstance = new Map<string, Set<string>>();
  private readonly bestScores = new Map<string, number>();

  constructor(
    private readonly design: Design,
    { variables }: WaveformHeader,
  ) {
    this.byPath = new Map(variables.map((variable) => [variable.path, variable]));
    for (const { path, scope } of variables) this.known.add(baseName(path)).add(baseName(scope));
    const instances = design.modules.flatMap((module) => [
      { name: module.name, moduleId: module.id },
      ...module.instances,
    ]);
    for (const { name, moduleId } of instances) {
      this.modulesByInstance.set(
        name,
        (this.modulesByInstance.get(name) ?? new Set<string>()).add(moduleId ?? ''),
      );
    }
  }

  variable(scope: readonly string[], name: string): Variable | undefined {
    return this.byPath.get([...scope, name].join('.'));
  }

  /** 0 where the scope cannot be an instance of the module. */
  private score(scope: readonly string[], module: Module): number {
    const has = ({ name }: { name: string }): boolean => this.known.has([...scope, name].join('.'));
    const ports = module.ports.filter(({ direction }) => direction !== 'interface');
    const found = ports.filter(has).length;
    const share = ports.length === 0 ? 0 : found / ports.length;
    const isNamed =
      this.modulesByInstance.get(baseName(scope.at(-1) ?? ''))?.has(module.id) ?? false;
    // A dump may hold nothing of a module but its registers.
    const fits = isNamed ? share >= PORTS_WITH_NAME || found === 0 : share >= PORTS_ALONE;
    if (!fits) return 0;
    return (
      1 + (isNamed && found > 0 ? 1e6 : 0) + found * share + module.instances.filter(has).length
    );
  }

  isInstanceOf(scope: readonly string[], module: Module): boolean {
    const own = this.score(scope, module);
    if (own === 0) return false;
    const key = scope.join('.');
    const best =
      this.bestScores.get(key) ?? maxOf(this.design.modules, (each) => this.score(scope, each));
    this.bestScores.set(key, best);
    return own === best;
  }
}

/** How many of the last scopes are the machine's generate blocks; -1 if they are not there. */
function generateDepth(scope: readonly string[], fsm: Fsm): number {
  const wanted = fsm.scope
    .split('.')
    .map(baseName)
    .filter((name) => name !== '' && !GENERATED_SCOPE.test(name));
  let depth = 0;
  for (const name of scope.map(baseName).reverse()) {
    if (name === wanted.at(-1)) wanted.pop();
    else if (!GENERATED_SCOPE.test(name)) break;
    depth++;
  }
  // A register may be declared outside the block whose process drives it.
  return depth === 0 || wanted.length === 0 ? depth : -1;
}

/** Of two generate branches that drive one register, the active one has it. */
function yieldsToTwin(module: Module, fsm: Fsm): boolean {
  const isTwin = (other: Fsm): boolean => other !== fsm && other.register === fsm.register;
  return fsm.active === false && module.fsms.some(isTwin);
}

/** Finds every instance of every state machine of a design in a waveform. */
export function locateMachines(design: Design, header: WaveformHeader): Site[] {
  const scopes = new Scopes(design, header);
  const byName = groupBy(header.variables, ({ name }) => lastName(name));
  const sitesOf = (module: Module, fsm: Fsm): Site[] =>
    (byName.get(lastName(fsm.register)) ?? []).flatMap((register) => {
      if (!`.${register.path}`.endsWith(`.${fsm.register}`)) return [];
      const scope = register.path.slice(0, -fsm.register.length).split('.').slice(0, -1);
      const depth = generateDepth(scope, fsm);
      const owner = scope.slice(0, scope.length - depth);
      if (depth < 0 || (depth === 0 && yieldsToTwin(module, fsm))) return [];
      if (!scopes.isInstanceOf(owner, module)) return [];
      return {
        module,
        fsm,
        register,
        find: (name: string) => scopes.variable(scope, name) ?? scopes.variable(owner, name),
      };
    });
  return design.modules.flatMap((module) => module.fsms.flatMap((fsm) => sitesOf(module, fsm)));
}

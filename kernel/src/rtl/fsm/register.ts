/** A register that may hold a state, with the logic around it. */
import { typeOf } from '../constants/evaluate.js';
import type { Scope } from '../constants/scope.js';
import { orNull } from '../constants/value.js';
import type { Driver } from '../elaborate/drivers.js';
import { LIMITS } from '../limits.js';
import { type Expression, parseExpression } from '../syntax/expression.js';
import { childSteps, type SetStep, type Step, stepsOf, stepsOfCall, visitSteps } from './steps.js';
import {
  type Constant,
  constantOf,
  namesIn,
  partFor,
  rootOf,
  unwrap,
  variableOf,
} from './variables.js';

/** The drivers of a module, by the signals that they write. */
export type DriverIndex = ReadonlyMap<string, Driver[]>;

/** Something that is assigned to the register, directly or through its next-state signals. */
export interface Inflow {
  value: Expression;
  scope: Scope;
  /** The index, when only one bit is assigned. */
  bit?: Expression;
  /** It stands in a `case` arm with a label, on the register. */
  isInArm: boolean;
}

export class Register {
  readonly root: string;
  readonly scope: Scope;
  readonly width: number | null;
  /** The register and the signals that its value passes through. */
  readonly carriers = new Set<string>();
  readonly inflows: Inflow[] = [];
  /** The drivers that assign a carrier. */
  readonly logic = new Set<Driver>();
  /** The functions that work out a carrier. */
  readonly calls: { steps: Step; scope: Scope }[] = [];
  stepsLeft: number = LIMITS.machineSteps;
  private dependents: Set<string> | undefined;

  constructor(
    readonly variable: string,
    /** How the source spells one such register, with its index if it is one of an array. */
    readonly spelling: Expression,
    readonly flop: Driver,
    private readonly index: DriverIndex,
  ) {
    this.root = rootOf(variable);
    this.scope = flop.region.scope;
    this.width = orNull(() => typeOf(spelling, this.scope).width) || null;
    this.follow(variable, [flop]);
  }

  /** Those in the same generate branch, or around or within it, that write the same declaration. */
  combinationalDrivers(variable: string, scope: Scope): Driver[] {
    const root = rootOf(variable);
    const definition = scope.lookup(root);
    const { conditions } = this.flop.region;
    const excludes = (condition: string): boolean =>
      conditions.includes(`!(${condition})`) || conditions.some((own) => `!(${own})` === condition);
    return (this.index.get(root) ?? []).filter(
      ({ kind, region }) =>
        kind !== 'sequential' &&
        region.scope.lookup(root) === definition &&
        !region.conditions.some(excludes),
    );
  }

  /** The signal's value depends on the state within the same cycle. */
  dependsOnState(root: string): boolean {
    if (!this.dependents) {
      this.dependents = new Set([this.root]);
      for (let size = 0; size < this.dependents.size;) {
        size = this.dependents.size;
        for (const [name, drivers] of this.index) {
          const reads = ({ kind, writes }: Driver): boolean =>
            kind !== 'sequential' &&
            [...writes.get(name)!.sources].some((each) => this.dependents!.has(each));
          if (!this.dependents.has(name) && drivers.some(reads)) this.dependents.add(name);
        }
      }
    }
    return this.dependents.has(root);
  }

  /** The expression is the register, or a copy of it under another name. */
  isState(wrapped: Expression, scope: Scope, hops: number = 0): boolean {
    const variable = variableOf(unwrap(wrapped), scope);
    if (variable === undefined || variable === this.variable) return variable !== undefined;
    const source =
      hops < 3 ? copiedFrom(variable, this.combinationalDrivers(variable, scope)) : undefined;
    return source !== undefined && this.isState(source, scope, hops + 1);
  }

  constant(expression: Expression, scope: Scope): Constant | undefined {
    return constantOf(expression, scope, this.width);
  }

  private follow(variable: string, drivers: Driver[]): void {
    if (this.carriers.has(variable)) return;
    this.carriers.add(variable);
    for (const driver of drivers) {
      const steps = stepsOf(driver.body, driver.region.scope);
      this.logic.add(driver);
      this.collect(steps, variable, steps, driver.region.scope, false);
    }
  }

  private collect(step: Step, variable: string, whole: Step, scope: Scope, isInArm: boolean): void {
    if (!step.writes.has(rootOf(variable))) return;
    if (step.kind === 'set') {
      const bit = bitAssigned(step, variable, scope);
      const value = bit ? step.value : valueAssigned(step, variable, scope);
      if (bit) this.inflows.push({ value: step.value, scope, bit, isInArm });
      else if (value) this.receive(value, whole, scope, isInArm);
      return;
    }
    childSteps(step).forEach((child, position) => {
      const test = step.kind === 'choice' && step.isCase ? step.arms[position]!.test : null;
      const isOnState = test?.kind === 'inside' && this.isState(test.subject, scope);
      this.collect(child, variable, whole, scope, isInArm || isOnState);
    });
  }

  private receive(wrapped: Expression, whole: Step, scope: Scope, isInArm: boolean): void {
    const value = unwrap(wrapped);
    if (value.kind === 'ternary') {
      for (const branch of [value.then, value.otherwise])
        this.receive(branch, whole, scope, isInArm);
      return;
    }
    const call = inlineCall(value, scope);
    if (call && !this.carriers.has(call.result)) {
      this.calls.push(call);
      this.carriers.add(call.result);
      this.collect(call.steps, call.result, call.steps, call.scope, isInArm);
      this.carriers.delete(call.result);
      return;
    }
    const variable = variableOf(value, scope);
    if (variable !== undefined && this.carriers.has(variable)) return;
    const drivers = variable === undefined ? [] : this.combinationalDrivers(variable, scope);
    if (drivers.length > 0) this.follow(variable!, drivers);
    else if (variable !== undefined && isTemporary(variable, whole)) {
      this.carriers.add(variable);
      this.collect(whole, variable, whole, scope, false);
    } else this.inflows.push({ value, scope, isInArm });
  }

  readsState({ value, scope }: Inflow): boolean {
    const roots = [...this.carriers].map(rootOf);
    return namesIn(value).some((name) => roots.includes(name.name) || this.isState(name, scope));
  }
}

const temporaries = new WeakMap<Step, Set<string>>();

/** A variable that the process assigns with `=`, so that it reads back what it wrote. */
export function isTemporary(variable: string, process: Step): boolean {
  // This is asked for each arm in each state, so a process is searched only once.
  if (!temporaries.has(process)) {
    const roots = new Set<string>();
    visitSteps(process, (step) => {
      if (step.kind === 'set' && step.timing !== 'non-blocking')
        for (const root of step.writes) roots.add(root);
    });
    temporaries.set(process, roots);
  }
  return temporaries.get(process)!.has(rootOf(variable));
}

/** What a signal is a plain copy of, as in `assign state = state_e'(raw)`. */
export function copiedFrom(variable: string, drivers: readonly Driver[]): Expression | undefined {
  const [driver] = drivers;
  if (drivers.length !== 1 || !driver) return undefined;
  let step = stepsOf(driver.body, driver.region.scope);
  while (step.kind === 'sequence' && step.steps.length === 1) step = step.steps[0]!;
  const value =
    step.kind === 'set' ? valueAssigned(step, variable, driver.region.scope) : undefined;
  return value && variableOf(unwrap(value), driver.region.scope) !== undefined
    ? unwrap(value)
    : undefined;
}

export function valueAssigned(
  { target, value }: SetStep,
  variable: string,
  scope: Scope,
): Expression | undefined {
  const written = variableOf(target, scope);
  if (written !== undefined) return partFor(variable, written, value);
  // A part of the variable is written, which is not followed.
  const isPart = target.kind === 'slice' && variableOf(target.base, scope) === variable;
  return isPart
    ? {
        kind: 'slice',
        base: value,
        operator: target.operator,
        left: target.left,
        right: target.right,
      }
    : undefined;
}

/** The index in `variable[index] = ...`. */
export function bitAssigned(
  { target }: SetStep,
  variable: string,
  scope: Scope,
): Expression | undefined {
  const isBit =
    target.kind === 'index' &&
    variableOf(target, scope) === undefined &&
    variableOf(target.base, scope) === variable;
  return isBit ? target.index : undefined;
}

/** A call of one of the design's functions on signals, as steps that assign `result`. */
export function inlineCall(
  expression: Expression,
  caller: Scope,
): { steps: Step; result: string; scope: Scope } | undefined {
  if (expression.kind !== 'call' || expression.callee.kind !== 'name') return undefined;
  const definition = caller.lookup(expression.callee.name, expression.callee.package);
  if (!definition?.subroutine) return undefined;
  const scope = caller.child();
  const { packageName } = definition.scope;
  if (packageName) scope.imports.push({ package: packageName, name: '*' });
  let steps = stepsOfCall(definition.subroutine, expression.arguments, scope);
  if (definition.scope.text !== caller.text) steps = withoutPlaces(steps);
  return { steps, result: definition.name, scope };
}

/** Lines of another file mean nothing in this module, so those of the call are used. */
function withoutPlaces(step: Step): Step {
  if (step.kind === 'set') step.at = -1;
  childSteps(step).forEach(withoutPlaces);
  return step;
}

export function generateConditions(driver: Driver, flop: Driver): Expression[] {
  return driver.region.conditions
    .filter((each) => !flop.region.conditions.includes(each))
    .map(parseExpression);
}

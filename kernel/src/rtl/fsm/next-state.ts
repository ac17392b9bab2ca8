/** Runs the logic of one register symbolically, from one state. */
import { typeOf } from '../constants/evaluate.js';
import type { Scope } from '../constants/scope.js';
import { integer, orNull, vector } from '../constants/value.js';
import type { Driver } from '../elaborate/drivers.js';
import { LIMITS } from '../limits.js';
import { type Expression, parseExpression } from '../syntax/expression.js';
import { printExpression, rewrite } from '../syntax/print.js';
import type { Budget } from './decision-diagram.js';
import { type Knowledge, type Possibility, toGuard } from './guards.js';
import { and, FALSE, fromBoolean, Logic, negate, or, TRUE } from './logic.js';
import {
  bitAssigned,
  generateConditions,
  inlineCall,
  isTemporary,
  type Register,
  valueAssigned,
} from './register.js';
import { type SetStep, type Step, stepsOf } from './steps.js';
import {
  type Constant,
  constantOf,
  enumOf,
  isFixed,
  rootOf,
  unwrap,
  variableOf,
} from './variables.js';

/** A value that a variable takes. In a list of them, a later one overrides those before it. */
export interface Outcome extends Possibility {
  /** The register keeps its value. */
  isHold?: boolean;
  /** What was assigned, where that is no constant. */
  text?: string;
  at: number;
}

/** A place in a process, or in a function that one calls. */
interface Place {
  steps: Step;
  scope: Scope;
  order: number;
  /** The variable being worked out; a function's result stands for that of its caller. */
  variable?: string;
  caller?: Place;
}

const MAX_FLAG_OUTCOMES = 24;

export class NextState {
  private readonly logic: Logic;
  private readonly computed = new Map<string, Outcome[] | undefined>();
  private readonly earlier = new Map<Step, Map<string, Outcome[]>>();
  private readonly hold: Outcome;
  private readonly resolved = new WeakMap<Outcome[], Outcome[]>();

  /** Without `state`, nothing is known of the register. */
  constructor(
    private readonly register: Register,
    private readonly state: Constant | undefined,
    private readonly levels: ReadonlyMap<string, boolean>,
    private readonly budget: Budget,
  ) {
    const { scope } = register;
    const constantKey = (each: Expression): string | undefined =>
      isFixed(each, scope) ? constantOf(each, scope, null)?.key : undefined;
    this.logic = new Logic(constantKey, budget);
    const truth = (): Expression =>
      state?.value ? fromBoolean(state.value.bits !== 0n) : register.spelling;
    this.hold = { guard: TRUE, constant: state, isHold: true, truth, at: -1 };
  }

  /** The values that the register can take, under guards that exclude each other. */
  outcomes(): Outcome[] {
    return this.resolve(this.drive(this.register.variable, [this.register.flop]));
  }

  /** Adds to each guard that nothing later overrides it, and drops what can never happen. */
  private resolve(outcomes: Outcome[]): Outcome[] {
    return outcomes.flatMap((outcome, index) => {
      const later = outcomes.slice(index + 1);
      if (later.some((each) => each.guard === TRUE)) return [];
      // An override that leads to the same state changes nothing, and would only lengthen the guard.
      const isRival = (each: Outcome): boolean =>
        !outcome.constant ||
        !each.constant ||
        each.isHold === true ||
        each.constant.key !== outcome.constant.key;
      const survives = later
        .filter(isRival)
        .map((each) => negate(this.logic.assuming(outcome.guard, each.guard)));
      const guard = this.logic.simplify(and(outcome.guard, ...survives));
      const repeats = or(...later.filter((each) => !isRival(each)).map((each) => each.guard));
      return guard === FALSE || (repeats !== FALSE && this.logic.assuming(guard, repeats) === TRUE)
        ? []
        : [{ ...outcome, guard }];
    });
  }

  private drive(variable: string, drivers: readonly Driver[]): Outcome[] {
    const outcomes = this.register.carriers.has(variable)
      ? [this.hold]
      : [this.unknown(parseExpression(variable), -1)];
    for (const driver of drivers) {
      const { scope } = driver.region;
      const place = { steps: stepsOf(driver.body, scope), scope, order: Infinity };
      const conditions = generateConditions(driver, this.register.flop).map((each) =>
        toGuard(each, this.knowledge({ ...place, order: -1 })),
      );
      this.run(place.steps, variable, and(...conditions), place, outcomes);
    }
    return outcomes;
  }

  /** Runs what comes before `until`, for one variable. */
  private run(
    step: Step,
    variable: string,
    path: Expression,
    until: Place,
    outcomes: Outcome[],
  ): void {
    if (path === FALSE || step.order >= until.order || !step.writes.has(rootOf(variable))) return;
    this.budget.spend(outcomes.length + 1);
    const here = { ...until, order: step.order, variable };
    if (step.kind === 'set') {
      if (until.order === Infinity || step.timing !== 'non-blocking')
        this.assign(step, variable, path, here, outcomes);
    } else if (step.kind === 'sequence') {
      for (const each of step.steps) this.run(each, variable, path, until, outcomes);
    } else {
      const known = this.knowledge(here);
      for (const { test, body } of step.arms) {
        const guard = test ? this.logic.assuming(path, toGuard(test, known)) : TRUE;
        this.run(body, variable, and(path, guard), until, outcomes);
        path = and(path, negate(guard));
        if (path === FALSE) return;
      }
    }
  }

  private assign(
    step: SetStep,
    variable: string,
    path: Expression,
    here: Place,
    outcomes: Outcome[],
  ): void {
    const bit = bitAssigned(step, variable, here.scope);
    const value = bit ? undefined : valueAssigned(step, variable, here.scope);
    const assigned = bit
      ? this.withBit(outcomes, bit, step, path, here)
      : value
        ? this.valueOf(value, here, step.at)
        : [];
    const guarded = assigned
      .map((each) => ({ ...each, guard: and(path, this.logic.assuming(path, each.guard)) }))
      .filter(({ guard }) => guard !== FALSE);
    // The first `return` wins, where of assignments the last does.
    outcomes.splice(step.timing === 'return' ? 1 : outcomes.length, 0, ...guarded);
  }

  private withBit(
    outcomes: Outcome[],
    bit: Expression,
    step: SetStep,
    path: Expression,
    here: Place,
  ): Outcome[] {
    const index = constantOf(bit, here.scope, null)?.value?.bits;
    if (index === undefined || !this.register.width || !this.isState(here))
      return [this.unknown(step.target, step.at)];
    const isSet = toGuard(step.value, this.knowledge(here));
    const type = vector(this.register.width);
    return this.resolve(
      outcomes.map((each) => ({ ...each, guard: this.logic.assuming(path, each.guard) })),
    ).flatMap((before) =>
      [true, false].flatMap((level): Outcome[] => {
        const guard = and(before.guard, level ? isSet : negate(isSet));
        const old = before.constant?.value?.bits;
        if (old === undefined) return [{ ...before, guard }];
        const bits = level ? old | (1n << index) : old & ~(1n << index);
        const constant = { key: bits.toString(), value: integer(bits, type) };
        return [
          {
            guard,
            constant,
            truth: () => fromBoolean(bits !== 0n),
            at: level ? step.at : before.at,
          },
        ];
      }),
    );
  }

  private unknown(expression: Expression, at: number, here?: Place): Outcome {
    let known: Expression | undefined;
    const truth = (): Expression => {
      if (known) return known;
      // Set first, so that a combinational loop ends here.
      known = expression;
      if (here) known = toGuard(expression, this.knowledge(here));
      return known;
    };
    return { guard: TRUE, text: printExpression(expression), truth, at };
  }

  private valueOf(wrapped: Expression, here: Place, at: number): Outcome[] {
    this.budget.spend(1);
    const expression = unwrap(wrapped);
    if (expression.kind === 'ternary') {
      const test = toGuard(expression.condition, this.knowledge(here));
      const branch = (part: Expression, when: Expression): Outcome[] =>
        when === FALSE
          ? []
          : this.valueOf(part, here, at).map((each) => ({ ...each, guard: and(when, each.guard) }));
      return [...branch(expression.then, test), ...branch(expression.otherwise, negate(test))];
    }
    const placed = (outcomes: Outcome[]): Outcome[] =>
      outcomes.map((each) => (each.at < 0 ? { ...each, at } : each));
    const neighbour = this.neighbour(expression, here.scope);
    if (neighbour) return this.valueOf(neighbour, here, at);
    const variable = variableOf(expression, here.scope);
    const read = variable === undefined ? undefined : this.read(variable, here);
    if (read) return placed(read);
    const configurable =
      expression.kind === 'name' && this.chosenByParameter(expression, here.scope);
    if (configurable) return this.valueOf(configurable, here, at);
    const constant = this.isState(here)
      ? (this.register.constant(expression, here.scope) ?? this.calculate(wrapped, here))
      : constantOf(
          expression,
          here.scope,
          orNull(() => typeOf(parseExpression(here.variable ?? ''), here.scope).width),
        );
    if (constant) {
      const isPlain =
        constant.value && (expression.kind === 'number' || isFixed(expression, here.scope));
      const truth = (): Expression =>
        isPlain
          ? fromBoolean(constant.value!.bits !== 0n)
          : toGuard(expression, this.knowledge(here));
      return [{ guard: TRUE, constant, truth, at }];
    }
    const call =
      this.depthOf(here) < LIMITS.inlineDepth ? inlineCall(expression, here.scope) : undefined;
    if (!call) return [this.unknown(expression, at, here)];
    const outcomes = [this.unknown(expression, at)];
    this.run(
      call.steps,
      call.result,
      TRUE,
      { steps: call.steps, scope: call.scope, order: Infinity, caller: here },
      outcomes,
    );
    return placed(outcomes);
  }

  private isState({ variable = '', caller }: Place): boolean {
    return caller ? this.isState(caller) : this.register.carriers.has(variable);
  }

  private depthOf({ caller }: Place): number {
    return caller ? this.depthOf(caller) + 1 : 0;
  }

  /** `localparam Start = Fast ? RUN : WAIT` stands for both states. */
  private chosenByParameter(
    name: Expression & { kind: 'name' },
    scope: Scope,
  ): Expression | undefined {
    const text = scope.lookup(name.name, name.package)?.declaration?.value;
    const value = text?.includes('?') ? parseExpression(text) : undefined;
    const namesStates =
      value?.kind === 'ternary' && value.then.kind === 'name' && value.then.name !== name.name;
    return namesStates && !isFixed(name, scope) ? value : undefined;
  }

  /** The member that an enum's `next` or `prev` method gives. */
  private neighbour(expression: Expression, scope: Scope): Expression | undefined {
    const method =
      expression.kind === 'call' && expression.arguments.length === 0
        ? expression.callee
        : expression;
    if (
      method.kind !== 'member' ||
      !/^(next|prev)$/.test(method.name) ||
      !this.register.isState(method.base, scope)
    )
      return undefined;
    const members = enumOf(this.register.variable, this.register.scope) ?? [];
    const position = members.findIndex(({ name }) => name === this.state?.name);
    const member =
      position < 0
        ? undefined
        : members.at((position + (method.name === 'next' ? 1 : -1)) % members.length);
    return member && { kind: 'name', name: member.name, package: member.scope.packageName };
  }

  /** Works out `state + 1` and the like. */
  private calculate(expression: Expression, here: Place): Constant | undefined {
    if (!this.state?.value || unwrap(expression).kind === 'name') return undefined;
    const scope = here.scope.child();
    scope.set('$0', this.state.value);
    const isCurrent = (each: Expression): boolean => {
      const variable = variableOf(each, scope);
      const last =
        variable !== undefined && this.register.dependsOnState(rootOf(variable))
          ? this.read(variable, here)?.at(-1)
          : undefined;
      return last?.guard === TRUE && last.isHold === true;
    };
    const closed = rewrite(expression, (each) =>
      isCurrent(each) ? { kind: 'name', name: '$0' } : undefined,
    );
    const constant = this.register.constant(closed, scope);
    return constant?.value ? { key: constant.key, value: constant.value } : undefined;
  }

  /** Undefined for inputs and for other registers. */
  private read(variable: string, here: Place): Outcome[] | undefined {
    const isRegister = variable === this.register.variable;
    if (isTemporary(variable, here.steps)) {
      const byPlace = this.earlier.get(here.steps) ?? new Map<string, Outcome[]>();
      this.earlier.set(here.steps, byPlace);
      const key = `${variable} ${here.order}`;
      if (!byPlace.has(key)) {
        const outcomes = [isRegister ? this.hold : this.unknown(parseExpression(variable), -1)];
        this.run(here.steps, variable, TRUE, here, outcomes);
        byPlace.set(key, outcomes);
      }
      // A combinational process that reads a signal before it writes it sees the settled value.
      const outcomes = byPlace.get(key)!;
      if (outcomes.length > 1 || isRegister) return outcomes;
    }
    if (here.caller) return this.read(variable, here.caller);
    if (isRegister) return [this.hold];
    if (!this.computed.has(variable)) {
      const drivers = this.register.combinationalDrivers(variable, here.scope);
      // Left undefined meanwhile, which ends a combinational loop.
      this.computed.set(variable, undefined);
      if (drivers.length > 0) this.computed.set(variable, this.drive(variable, drivers));
    }
    return this.computed.get(variable);
  }

  private knowledge(here: Place): Knowledge {
    const { register, levels, logic, state } = this;
    const { scope } = here;
    return {
      scope,
      levels,
      possibilities: (signal) => {
        const variable = state && variableOf(signal, scope);
        if (
          !variable ||
          !(register.dependsOnState(rootOf(variable)) || isTemporary(variable, here.steps))
        )
          return undefined;
        const outcomes = this.read(variable, here);
        // A flag that is set in many places is better named than worked out.
        const isTangled =
          outcomes && outcomes.length > MAX_FLAG_OUTCOMES && !register.carriers.has(variable);
        if (!outcomes || isTangled) return undefined;
        if (!this.resolved.has(outcomes)) this.resolved.set(outcomes, this.resolve(outcomes));
        return this.resolved.get(outcomes);
      },
      carriesState: (signal) => register.carriers.has(variableOf(signal, scope) ?? ''),
      abbreviate: (test, formula) => logic.abbreviate(test, formula),
    };
  }
}

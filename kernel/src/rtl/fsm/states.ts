/** The states of one register: their names, and how the source tests for them. */
import type { Scope } from '../constants/scope.js';
import { integer, orNull, vector } from '../constants/value.js';
import type { Driver } from '../elaborate/drivers.js';
import type { Expression } from '../syntax/expression.js';
import { rewrite } from '../syntax/print.js';
import type { Register } from './register.js';
import { type Step, stepsOf, visitSteps } from './steps.js';
import { type Constant, constantOf, enumOf, rootOf } from './variables.js';

export class StateTable {
  readonly states = new Map<string, Constant>();
  readonly isEnum: boolean;
  /** Some `case` chooses by the register. */
  hasCase = false;
  /** The states that the next-state logic tests for. */
  readonly tested = new Set<string>();
  /** The name under which the logic tests the register, when that is a copy of it. */
  alias: string | undefined;
  private readonly names = new Map<string, Constant>();

  constructor(
    private readonly register: Register,
    readers: readonly Driver[],
    aliases: readonly string[],
  ) {
    const members = [register.variable, ...aliases, ...register.carriers]
      .map((each) => enumOf(each, register.scope))
      .find(Boolean);
    this.isEnum = members !== undefined;
    for (const definition of members ?? []) {
      const value = orNull(definition.value);
      const known = value?.kind === 'integer' ? value : null;
      this.add({
        key: known?.bits.toString() ?? definition.name,
        value: known,
        name: definition.name,
        definition,
      });
    }
    const deciding = new Set(
      [...register.logic].flatMap(({ writes }) =>
        [...register.carriers].flatMap((each) => [...(writes.get(rootOf(each))?.sources ?? [])]),
      ),
    );
    for (const driver of new Set([...register.logic, ...readers])) {
      const { scope } = driver.region;
      const feedsLogic =
        driver.kind !== 'sequential' &&
        [...driver.writes.keys()].some((name) => deciding.has(name));
      this.readTests(stepsOf(driver.body, scope), scope, register.logic.has(driver) || feedsLogic);
    }
    for (const { steps, scope } of register.calls) this.readTests(steps, scope, true);
    for (const { value, bit, scope } of register.inflows) {
      this.learn(bit ? this.oneHot(bit, scope) : register.constant(value, scope));
    }
  }

  /** Every state has a name. */
  get isNamed(): boolean {
    return [...this.states.values()].every(({ name }) => name !== undefined);
  }

  private learn(constant: Constant | undefined): void {
    if (constant?.name !== undefined && !this.names.has(constant.key))
      this.names.set(constant.key, constant);
    const state = constant && this.states.get(constant.key);
    if (state && state.name === undefined)
      Object.assign(state, { name: constant.name, definition: constant.definition });
  }

  /** Gives the state with this encoding, adding it if it is new. Values with x bits are no states. */
  add(constant: Constant): Constant | undefined {
    if (constant.value && constant.value.unknown !== 0n) return undefined;
    this.learn(constant);
    if (!this.states.has(constant.key))
      this.states.set(constant.key, { ...(this.names.get(constant.key) ?? constant) });
    return this.states.get(constant.key);
  }

  private oneHot(index: Expression, scope: Scope): Constant | undefined {
    const position = constantOf(index, scope, null);
    const { width } = this.register;
    if (!position?.value || !width || position.value.bits >= width) return undefined;
    const bits = 1n << position.value.bits;
    return { ...position, key: bits.toString(), value: integer(bits, vector(width)) };
  }

  /** `isOwn` says that the steps are part of the next-state logic. */
  private readTests(steps: Step, scope: Scope, isOwn: boolean): void {
    const { register } = this;
    const isOneHot = register.inflows.some(({ bit }) => bit);
    const compare = (subject: Expression, labels: Expression[], isCase: boolean): void => {
      if (subject.kind === 'concat' && subject.parts.length > 1) {
        subject.parts.forEach((part, index) =>
          compare(
            part,
            labels.flatMap((label) => (label.kind === 'concat' ? (label.parts[index] ?? []) : [])),
            isCase && register.width !== 1,
          ),
        );
      }
      if (!register.isState(subject, scope)) return;
      this.hasCase ||= isCase && isOwn;
      if (isOwn && subject.kind === 'name' && subject.name !== register.variable)
        this.alias = subject.name;
      for (const constant of labels.flatMap((label) => register.constant(label, scope) ?? [])) {
        if (isOwn) this.tested.add(constant.key);
        if (!this.isEnum && (isOwn || constant.name !== undefined)) this.add(constant);
      }
    };
    const read = (test: Expression, isCase: boolean): void =>
      void rewrite(test, (each) => {
        if (each.kind === 'inside') compare(each.subject, each.set, isCase && each === test);
        else if (each.kind === 'binary' && /^[=!]=/.test(each.operator)) {
          compare(each.left, [each.right], isCase);
          compare(each.right, [each.left], isCase);
        } else if (each.kind === 'index' && isOwn && register.isState(each.base, scope)) {
          const state = this.oneHot(each.index, scope);
          this.hasCase ||= isCase;
          if (state && isOneHot) this.tested.add(this.add(state)!.key);
        }
        return undefined;
      });
    visitSteps(steps, (step) => {
      if (step.kind === 'set') read(step.value, false);
      if (step.kind === 'choice')
        for (const { test } of step.arms) if (test) read(test, step.isCase);
    });
  }

  /** As they are declared or, without names, by value. */
  ordered(): Constant[] {
    const all = [...this.states.values()];
    const place = ({ definition }: Constant): number =>
      definition?.member?.at ?? definition?.declaration?.at ?? NaN;
    if (this.isEnum) return all;
    if (all.every((state) => !Number.isNaN(place(state))))
      return all.sort((left, right) => place(left) - place(right));
    return all.every(({ value }) => value)
      ? all.sort((left, right) => Number(left.value!.bits - right.value!.bits))
      : all;
  }
}

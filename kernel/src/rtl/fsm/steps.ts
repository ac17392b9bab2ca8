/** Procedural code in the few forms that decide a next state, with tasks written out in place. */
import type { Scope } from '../constants/scope.js';
import { writtenNames } from '../elaborate/signals.js';
import { LIMITS } from '../limits.js';
import { type Expression, parseExpression, type PatternItem } from '../syntax/expression.js';
import { printExpression, rewrite } from '../syntax/print.js';
import type { Statement, Subroutine } from '../syntax/tree.js';
import { argumentsOf, callOf, targetsOf } from './calls.js';
import { or } from './logic.js';

interface Numbered {
  /** Rises through a process. */
  order: number;
  /** The variables that it may write. */
  writes: ReadonlySet<string>;
}

export interface SetStep extends Numbered {
  kind: 'set';
  target: Expression;
  value: Expression;
  timing: 'blocking' | 'non-blocking' | 'return';
  at: number;
}

export interface ChoiceStep extends Numbered {
  kind: 'choice';
  /** The first arm whose test holds is taken; null is `else` or `default`, and comes last. */
  arms: { test: Expression | null; body: Step }[];
  isCase: boolean;
}

export type Step = SetStep | ChoiceStep | (Numbered & { kind: 'sequence'; steps: Step[] });

type Aliases = ReadonlyMap<string, Expression>;

function armTest(subject: Expression, labels: Expression[]): Expression {
  if (subject.kind === 'number' && /^(\d*'[bdh])?1$/.test(subject.text)) return or(...labels);
  return { kind: 'inside', subject, set: labels };
}

class StepBuilder {
  private order = 0;
  private depth = 0;

  constructor(private readonly scope: Scope) {}

  private sequence(order: number, steps: Step[]): Step {
    return {
      kind: 'sequence',
      order,
      steps,
      writes: new Set(steps.flatMap(({ writes }) => [...writes])),
    };
  }

  private set(target: Expression, value: Expression, timing: SetStep['timing'], at: number): Step {
    if (target.kind === 'concat' && target.parts.length === 1)
      return this.set(target.parts[0]!, value, timing, at);
    const order = this.order++;
    if (target.kind !== 'concat') {
      return {
        kind: 'set',
        order,
        target,
        value,
        timing,
        at,
        writes: new Set(writtenNames(printExpression(target))),
      };
    }
    const parts =
      value.kind === 'concat' && !value.count && value.parts.length === target.parts.length
        ? value.parts
        : undefined;
    const isZero = value.kind === 'number' && /^(\d*'[bdh]?)?0+$/.test(value.text);
    const unsplit: Expression = isZero ? value : { kind: 'opaque', text: printExpression(value) };
    return this.sequence(
      order,
      target.parts.map((part, index) => this.set(part, parts?.[index] ?? unsplit, timing, at)),
    );
  }

  /** Code that is not followed leaves an unknown value in each of its targets. */
  private unfollowed(
    order: number,
    targets: Expression[],
    { text, at }: { text: string; at: number },
  ): Step {
    const value: Expression = { kind: 'opaque', text };
    return this.sequence(
      order,
      targets.map((target) => this.set(target, value, 'non-blocking', at)),
    );
  }

  /** The body of a task or function, with its ports replaced by the arguments of one call. */
  inline(subroutine: Subroutine, given: PatternItem[]): Step {
    const aliases = argumentsOf({ task: subroutine, given });
    const order = this.order++;
    this.depth++;
    const steps = subroutine.body.map((statement) =>
      this.build(statement, aliases, subroutine.name),
    );
    this.depth--;
    return this.sequence(order, steps);
  }

  build(statement: Statement, aliases: Aliases = new Map(), result: string = ''): Step {
    const parse = (text: string): Expression => {
      const expression = parseExpression(text);
      return aliases.size === 0
        ? expression
        : rewrite(expression, (each) =>
            each.kind === 'name' ? aliases.get(each.name) : undefined,
          );
    };
    const inner = (child: Statement): Step => this.build(child, aliases, result);
    const order = this.order++;
    const choice = (arms: ChoiceStep['arms'], isCase: boolean): Step => {
      const { writes } = this.sequence(
        order,
        arms.map(({ body }) => body),
      );
      return { kind: 'choice', order, arms, isCase, writes };
    };
    switch (statement.kind) {
      case 'assign':
        return this.set(
          parse(statement.target),
          parse(statement.value),
          statement.isNonBlocking ? 'non-blocking' : 'blocking',
          statement.at,
        );
      case 'declaration':
        if (!statement.value || statement.role !== 'variable') break;
        return this.set(parse(statement.name), parse(statement.value), 'blocking', statement.at);
      case 'return':
        if (!statement.value) break;
        return this.set(
          { kind: 'name', name: result },
          parse(statement.value),
          'return',
          statement.at,
        );
      case 'block':
        return this.sequence(order, statement.body.map(inner));
      // A loop over an array of machines has one body for them all.
      case 'loop':
      case 'timed':
        return inner(statement.body);
      case 'if': {
        const arms = [{ test: parse(statement.condition), body: inner(statement.then) }];
        return choice(
          statement.otherwise ? [...arms, { test: null, body: inner(statement.otherwise) }] : arms,
          false,
        );
      }
      case 'case': {
        const arms = statement.arms.map(({ labels, body }) => ({
          test: labels.length > 0 ? armTest(parse(statement.subject), labels.map(parse)) : null,
          body: inner(body),
        }));
        return choice(
          arms.toSorted((left, right) => Number(!left.test) - Number(!right.test)),
          true,
        );
      }
      case 'call': {
        const call = callOf(parse(statement.text), this.scope);
        if (!call) break;
        if (this.depth < LIMITS.inlineDepth) return this.inline(call.task, call.given);
        return this.unfollowed(order, targetsOf(call, this.scope), statement);
      }
      case 'unknown': {
        // Text that could not be read may assign whatever it seems to.
        const targets = [...statement.text.matchAll(/([\w$.]+) ?<?=(?!=)/g)].map((match) =>
          parse(match[1]!),
        );
        return this.unfollowed(order, targets, statement);
      }
    }
    return this.sequence(order, []);
  }
}

const built = new WeakMap<Statement, Step>();

export function stepsOf(statement: Statement, scope: Scope): Step {
  if (!built.has(statement)) built.set(statement, new StepBuilder(scope).build(statement));
  return built.get(statement)!;
}

export function stepsOfCall(subroutine: Subroutine, given: PatternItem[], scope: Scope): Step {
  return new StepBuilder(scope).inline(subroutine, given);
}

export function childSteps(step: Step): Step[] {
  if (step.kind === 'set') return [];
  return step.kind === 'sequence' ? step.steps : step.arms.map(({ body }) => body);
}

export function visitSteps(step: Step, visit: (each: Step) => void): void {
  visit(step);
  for (const child of childSteps(step)) visitSteps(child, visit);
}

import { portsOf } from '../constants/functions.js';
import type { Scope } from '../constants/scope.js';
import { type Expression, parseExpression, type PatternItem } from '../syntax/expression.js';
import { printExpression } from '../syntax/print.js';
import { type Statement, type Subroutine, visitStatements } from '../syntax/tree.js';

export interface Call {
  task: Subroutine;
  given: PatternItem[];
}

const UNKNOWN: Expression = { kind: 'opaque', text: '' };

/** Undefined unless it calls a task or function of the design. */
export function callOf(call: Expression, scope: Scope): Call | undefined {
  const callee = call.kind === 'call' ? call.callee : call;
  const task = callee.kind === 'name' && scope.lookup(callee.name, callee.package)?.subroutine;
  return task ? { task, given: call.kind === 'call' ? call.arguments : [] } : undefined;
}

/** What stands for each port in this call. */
export function argumentsOf({ task, given }: Call): Map<string, Expression> {
  return new Map(
    portsOf(task).map(({ name, value }, index) => {
      const named = given.find(
        ({ key }) => key && key !== 'default' && printExpression(key) === name,
      );
      return [name, (named ?? given[index])?.value ?? (value ? parseExpression(value) : UNKNOWN)];
    }),
  );
}

/** All that a call may assign, in the tasks that it calls in turn too. */
export function targetsOf(first: Call, scope: Scope): Expression[] {
  const targets: Expression[] = [];
  const tasks = new Set<Subroutine>();
  const addCall = (call: Call): void => {
    tasks.add(call.task);
    const given = argumentsOf(call);
    for (const { name, direction } of portsOf(call.task))
      if (direction && direction !== 'input') targets.push(given.get(name)!);
  };
  const visit = (statement: Statement): void => {
    if (statement.kind === 'assign') targets.push(parseExpression(statement.target));
    const call = statement.kind === 'call' && callOf(parseExpression(statement.text), scope);
    if (call) addCall(call);
  };
  addCall(first);
  for (const { body } of tasks) for (const statement of body) visitStatements(statement, visit);
  return targets;
}

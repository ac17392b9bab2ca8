/** Runs constant functions. */
import { LIMITS } from '../limits.js';
import { type Expression, parseExpression } from '../syntax/expression.js';
import type { Assignment, Declaration, LoopHeader, Statement, Subroutine } from '../syntax/tree.js';
import { evaluate, matches, selectionOf, typeOf, types } from './evaluate.js';
import type { CallArgument, Scope } from './scope.js';
import { writeSelection } from './selects.js';
import { giveUp, initialValue, integer, isTrue, orNull, type Type, type Value } from './value.js';

type Jump = 'return' | 'break' | 'continue' | undefined;

/** Shared by a call and all the calls within it. */
const budget = { depth: 0, steps: 0 };

/** The variables of running functions; anything else is never written. */
const variables = new WeakSet<object>();

function setVariable(scope: Scope, name: string, type: Type, value: Value | null): void {
  const definition = {
    kind: 'constant',
    name,
    scope,
    type: () => type,
    value: () => value ?? giveUp(),
  } as const;
  variables.add(definition);
  scope.definitions.set(name, definition);
}

function store(target: Expression, value: Value | null, scope: Scope): void {
  if (target.kind === 'name') {
    const variable = scope.lookup(target.name, target.package);
    if (!variable || !variables.has(variable)) giveUp();
    setVariable(variable.scope, target.name, variable.type(), value);
  } else if (target.kind === 'member' || target.kind === 'index' || target.kind === 'slice') {
    const whole = evaluate(target.base, scope);
    store(target.base, writeSelection(whole, selectionOf(target, whole.type, scope), value), scope);
  } else giveUp();
}

/** `i++` or `(i = 1)` within an expression. */
const SIDE_EFFECT = /\+\+|--|(?<![=!<>])=(?![=?])|[<>]{2}=/;
/** System tasks that change no variable. */
const MESSAGE = /^\$(display|write|info|warning|error|fatal)/;

/** A value that is unknown spoils only what it is stored in, so the rest of a struct stays known. */
function valueOrNull(text: string, scope: Scope, type: Type): Value | null {
  const value = orNull(() => evaluate(parseExpression(text), scope, type));
  return value === null && SIDE_EFFECT.test(text) ? giveUp() : value;
}

function runAssignment({ target, value }: Assignment, scope: Scope): void {
  const destination = parseExpression(target);
  const type = typeOf(destination, scope);
  store(destination, valueOrNull(value, scope, type), scope);
}

function declare(declaration: Declaration, scope: Scope): void {
  const { name, value, role, type: syntax } = declaration;
  if (role === 'port') return;
  if (role === 'localparam' && syntax.form === 'implicit' && syntax.packed.length === 0) {
    return scope.set(name, evaluate(parseExpression(value ?? ''), scope));
  }
  const type = types.declared(declaration, scope);
  if (role === 'typedef') {
    scope.definitions.set(name, { kind: 'type', name, scope, type: () => type, value: giveUp });
    return;
  }
  const initial = value ? valueOrNull(value, scope, type) : orNull(() => initialValue(type));
  setVariable(scope, name, type, initial);
}

function runLoop(loop: LoopHeader & { body: Statement }, outer: Scope, name: string): Jump {
  const scope = outer.child();
  const { each, condition } = loop;
  const array = each && typeOf(parseExpression(each.array), scope);
  for (const declaration of loop.declarations) declare(declaration, scope);
  for (const assignment of loop.initial) runAssignment(assignment, scope);
  for (let turn = 0; ; turn++) {
    if (each && array?.kind === 'array') {
      if (turn > Math.abs(array.left - array.right)) return undefined;
      scope.set(
        each.variable,
        integer(BigInt(array.left + turn * Math.sign(array.right - array.left))),
      );
    } else if (!isTrue(evaluate(parseExpression(condition ?? giveUp()), scope))) return undefined;
    const jump = run(loop.body, scope, name);
    if (jump === 'return') return jump;
    if (jump === 'break') return undefined;
    for (const assignment of loop.step) runAssignment(assignment, scope);
  }
}

function runAll(statements: Statement[], scope: Scope, name: string): Jump {
  for (const statement of statements) {
    const jump = run(statement, scope, name);
    if (jump) return jump;
  }
  return undefined;
}

function run(statement: Statement, scope: Scope, name: string): Jump {
  if (++budget.steps > LIMITS.functionSteps) giveUp();
  switch (statement.kind) {
    case 'declaration':
      return void declare(statement, scope);
    case 'assign':
      return void runAssignment(statement, scope);
    case 'block':
      return runAll(statement.body, scope.child(), name);
    case 'if': {
      const holds = isTrue(evaluate(parseExpression(statement.condition), scope));
      const branch = holds ? statement.then : statement.otherwise;
      return branch && run(branch, scope, name);
    }
    case 'case': {
      const subject = parseExpression(statement.subject);
      const isMatch = (label: string): boolean => matches(subject, parseExpression(label), scope);
      const arm =
        statement.arms.find(({ labels }) => labels.some(isMatch)) ??
        statement.arms.find(({ labels }) => labels.length === 0);
      return arm && run(arm.body, scope, name);
    }
    case 'loop':
      return runLoop(statement, scope, name);
    case 'return':
      if (statement.value)
        runAssignment({ kind: 'assign', target: name, value: statement.value, at: 0 }, scope);
      return 'return';
    case 'break':
    case 'continue':
      return statement.kind;
    case 'call':
      return MESSAGE.test(statement.text) ? undefined : giveUp();
    default:
      return giveUp();
  }
}

/** Its ports in order, whether they stand in the header or, as in Verilog-95, in the body. */
export function portsOf({ ports, body }: Subroutine): Declaration[] {
  const inBody = body.filter((each) => each.kind === 'declaration' && each.role === 'port');
  return [...ports, ...(inBody as Declaration[])];
}

export function callFunction(subroutine: Subroutine, home: Scope, given: CallArgument[]): Value {
  if (budget.depth === 0) budget.steps = 0;
  if (budget.depth >= LIMITS.callDepth || budget.steps > LIMITS.functionSteps) giveUp();
  budget.depth++;
  try {
    const scope = home.child();
    const ports = portsOf(subroutine);
    const isPort = (each: Statement): boolean =>
      each.kind === 'declaration' && ports.some(({ name }) => name === each.name);
    ports.forEach((port, index) => {
      // `input n; integer n;` gives the type in a second declaration.
      const typed = subroutine.body.findLast(
        (each) => each.kind === 'declaration' && each.name === port.name,
      );
      const type = types.declared((typed as Declaration | undefined) ?? port, home);
      const argument =
        given.find(({ name }) => name === port.name) ??
        (given[index]?.name ? undefined : given[index]);
      const value = (): Value =>
        argument?.evaluate(type) ?? evaluate(parseExpression(port.value ?? ''), home, type);
      setVariable(scope, port.name, type, orNull(value));
    });
    const returns = types.resolve(subroutine.returns, home);
    setVariable(scope, subroutine.name, returns, initialValue(returns));
    runAll(
      subroutine.body.filter((each) => !isPort(each)),
      scope,
      subroutine.name,
    );
    return scope.lookup(subroutine.name)!.value();
  } finally {
    budget.depth--;
  }
}

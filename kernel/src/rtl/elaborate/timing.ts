/** Finds the clock and the resets of a process. */
import type { Clock, Reset } from '../../../../schemas/design.js';
import { splitCamelCase } from '../../io/words.js';
import { type Expression, parseExpression } from '../syntax/expression.js';
import { printExpression } from '../syntax/print.js';
import { childStatements, type Statement, type Trigger } from '../syntax/tree.js';

export interface Timing {
  clock: Clock | null;
  resets: Reset[];
}

const RESET_NAME =
  /(?:^|[_.])(?:[a-z]|sys|por|sync|async|soft|hard|cpu|core)?(?:rst|reset)(?:_?[nbl]|_?n?i|in|\d+)?(?:$|[_[])/i;
const ABOUT_A_RESET =
  /(?:rst|reset)_?(?:req|ack|done|val|cnt|count|cause|pending|state|msg|addr|vec|en\b)/i;
const BARE_RESET_NAME = /^(?:i_|wb_)?(?:s|sync_)?(?:rst|reset)(?:_?n)?(?:_?i)?$/i;
/** `rst_n`, `resetb`, `nRST` and `hresetn`, but not `main_rst`. */
const ACTIVE_LOW_NAME = /(?:rst|reset)_?[nbl]i?(?:_|$)|(?:^|[_.])[a-z]?(?<![io])n_?(?:rst|reset)/i;
const CLEAR_NAME = /(?:^|_)s?(?:clr|clear)(?:$|_)/i;

export function isResetName(name: string): boolean {
  return RESET_NAME.test(splitCamelCase(name)) && !ABOUT_A_RESET.test(name);
}

export function isClockName(name: string): boolean {
  return /clk|clock/i.test(name);
}

/** A test of one signal, and the level at which it holds. */
export interface LevelTest {
  name: string;
  isHigh: boolean;
}

function levelTest(test: Expression): LevelTest | undefined {
  if (test.kind === 'name' || test.kind === 'member' || test.kind === 'index') {
    return { name: printExpression(test), isHigh: true };
  }
  if (test.kind === 'unary' && /^[!~]$/.test(test.operator)) {
    const inner = levelTest(test.operand);
    return inner && { ...inner, isHigh: !inner.isHigh };
  }
  if (test.kind !== 'binary' || !/^[=!]==?$/.test(test.operator)) return undefined;
  const [signal, level] =
    test.left.kind === 'number' ? [test.right, test.left] : [test.left, test.right];
  const inner = levelTest(signal);
  if (!inner || level.kind !== 'number' || !/(^|['bdh])[01]$/.test(level.text)) return undefined;
  return {
    ...inner,
    isHigh: (level.text.endsWith('1') === test.operator.startsWith('=')) === inner.isHigh,
  };
}

/** The signals of which each alone makes the condition true. */
function levelTests(test: Expression): LevelTest[] {
  if (test.kind === 'binary' && /^\|\|?$/.test(test.operator)) {
    return [...levelTests(test.left), ...levelTests(test.right)];
  }
  const single = levelTest(test);
  return single ? [single] : [];
}

/** A reset branch assigns literals and constants, by their usual spelling. */
function looksConstant(statement: Statement): boolean {
  if (statement.kind === 'assign') return /^(?:\d|'|\{|`|[A-Z]|\w+::)/.test(statement.value);
  return statement.kind !== 'case' && childStatements(statement).every(looksConstant);
}

type Branching = Statement & { kind: 'if' };

/** As in `if (rst_n) work; else reset;`. What the branches assign weighs more than the name. */
function resetsWhenFalse({ condition, then, otherwise }: Branching): boolean {
  const [test, another] = levelTests(parseExpression(condition));
  if (!test || another) return false;
  const isLowName = ACTIVE_LOW_NAME.test(test.name);
  const isThenConstant = otherwise !== undefined && looksConstant(then);
  if (!otherwise || isThenConstant === looksConstant(otherwise)) return test.isHigh && isLowName;
  if (isThenConstant) return false;
  // `if (!rst_n) q <= initial_q; else q <= 1;` resets to a value that is spelled like a signal.
  return test.isHigh ? isLowName || /n$/i.test(test.name) : !isLowName && isResetName(test.name);
}

/** The branch that runs in reset, if the statement tests a reset. */
export function resetBranchOf(statement: Branching): Statement | undefined {
  const tests = levelTests(parseExpression(statement.condition));
  if (!tests.some(({ name }) => isResetName(name))) return undefined;
  return resetsWhenFalse(statement) ? statement.otherwise : statement.then;
}

/** The conditions at the top of a process, each turned so that it holds in reset. */
export function topTests(statement: Statement): LevelTest[][] {
  const oriented = (condition: Expression, isSwapped: boolean): LevelTest[] =>
    levelTests(condition).map((test) => ({ ...test, isHigh: test.isHigh !== isSwapped }));
  if (statement.kind === 'block' || statement.kind === 'loop')
    return childStatements(statement).flatMap(topTests);
  if (statement.kind === 'assign' && statement.value.includes('?')) {
    const value = parseExpression(statement.value);
    if (value.kind !== 'ternary') return [];
    const isConstant = (part: Expression): boolean =>
      looksConstant({ ...statement, value: printExpression(part) });
    if (!isConstant(value.then) && !isConstant(value.otherwise)) return [];
    return [oriented(value.condition, !isConstant(value.then))];
  }
  if (statement.kind !== 'if') return [];
  const { condition, otherwise } = statement;
  const rest = otherwise?.kind === 'if' ? topTests(otherwise) : [];
  return [oriented(parseExpression(condition), resetsWhenFalse(statement)), ...rest];
}

/** The first test of a reset by name, with any clear that shares its branch. */
export function synchronousResets(body: Statement): LevelTest[] {
  const tests = topTests(body).find((each) => each.some(({ name }) => isResetName(name))) ?? [];
  return tests.filter(({ name }) => isResetName(name) || CLEAR_NAME.test(name));
}

export function timingOf(triggers: readonly Trigger[], body: Statement): Timing {
  const edges = triggers
    .filter(({ edge }) => edge !== null)
    .map(({ edge, signal }) => ({ edge, name: printExpression(parseExpression(signal)) }));
  const tested = new Set(
    topTests(body)
      .flat()
      .map(({ name }) => name),
  );
  const untested = edges.filter(({ name }) => !tested.has(name));
  const ticking =
    untested.find(({ name }) => !isResetName(name)) ??
    edges.find(({ name }) => isClockName(name)) ??
    edges[0];
  if (!ticking) return { clock: null, resets: [] };
  const isBoth =
    ticking.edge === 'edge' || edges.filter(({ name }) => name === ticking.name).length > 1;
  const clock: Clock = {
    name: ticking.name,
    edge: isBoth ? 'both' : ticking.edge === 'posedge' ? 'rising' : 'falling',
  };
  const reset = (name: string, isHigh: boolean, asynchronous: boolean): Reset => ({
    name,
    polarity: isHigh ? 'high' : 'low',
    asynchronous,
    clock: clock.name,
  });
  const resets = edges
    .filter(
      ({ name }) =>
        name !== clock.name && !(isClockName(name) && !isResetName(name) && !tested.has(name)),
    )
    .map(({ name, edge }) => reset(name, edge === 'posedge', true));
  // Beside an asynchronous reset, a name such as `link_reset` is an event of the design's own.
  const named =
    resets.length > 0
      ? topTests(body)
          .flat()
          .filter(
            ({ name }) => BARE_RESET_NAME.test(name) && !edges.some((each) => each.name === name),
          )
      : synchronousResets(body).filter(({ name }) => isResetName(name));
  return {
    clock,
    resets: [...resets, ...named.map(({ name, isHigh }) => reset(name, isHigh, false))],
  };
}

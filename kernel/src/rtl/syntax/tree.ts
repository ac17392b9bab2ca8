/**
 * The syntax tree. Offsets count UTF-16 units of the preprocessed text. Expressions stay text until
 * `parseExpression` is asked for one.
 */

/** `[left:right]`, or `[left]` for a size. A dynamic array or queue has neither. */
export interface Dimension {
  left?: string;
  right?: string;
}

export interface DataType {
  form: 'implicit' | 'keyword' | 'named' | 'enum' | 'struct' | 'union' | 'typeof';
  text: string;
  /** The keyword, the type's name, or the argument of `type()`. */
  name: string;
  package?: string;
  modport?: string;
  signed?: boolean;
  packed: Dimension[];
  base?: DataType;
  members?: EnumItem[];
  fields?: Declaration[];
  isPacked?: boolean;
}

/** Something with a name: `at` is where the name stands, `start` and `end` enclose it all. */
export interface Named {
  name: string;
  at: number;
  start: number;
  end: number;
}

export interface EnumItem extends Named {
  value?: string;
  range?: Dimension;
}

export type PortDirection = 'input' | 'output' | 'inout' | 'ref';

export interface Declaration extends Named {
  kind: 'declaration';
  role: 'port' | 'parameter' | 'localparam' | 'variable' | 'net' | 'typedef';
  direction?: PortDirection;
  type: DataType;
  unpacked: Dimension[];
  value?: string;
  /** A type parameter; `type` is then its default. */
  isType?: boolean;
  isConst?: boolean;
}

export interface Argument {
  /** Null when given by position; `*` for `.*`. */
  name: string | null;
  value: string;
}

export interface Instantiation extends Named {
  kind: 'instance';
  module: string;
  parameters: Argument[];
  connections: Argument[];
  unpacked: Dimension[];
}

export interface Assignment {
  kind: 'assign';
  target: string;
  /** `x += y` and `x++` are spelled out. */
  value: string;
  isNonBlocking?: boolean;
  at: number;
}

export interface Trigger {
  edge: 'posedge' | 'negedge' | 'edge' | null;
  signal: string;
}

export interface Arm<Body> {
  /** Empty for `default`. */
  labels: string[];
  body: Body;
  at: number;
}

export interface LoopHeader {
  declarations: Declaration[];
  initial: Assignment[];
  /** Null when the count cannot be followed, as in `forever`. */
  condition: string | null;
  step: Assignment[];
  /** `foreach (array[variable])`. */
  each?: { array: string; variable: string };
}

export interface CaseStatement {
  kind: 'case';
  subject: string;
  arms: Arm<Statement>[];
}

export type Statement =
  | Assignment
  | Declaration
  | CaseStatement
  | { kind: 'block'; body: Statement[] }
  | { kind: 'if'; condition: string; then: Statement; otherwise?: Statement }
  | ({ kind: 'loop'; body: Statement } & LoopHeader)
  | { kind: 'timed'; triggers: Trigger[]; body: Statement }
  | { kind: 'return'; value?: string; at: number }
  | { kind: 'break' | 'continue' | 'disable' }
  | { kind: 'call'; text: string; at: number }
  /** Text that could not be read, or a macro that is not defined. */
  | { kind: 'unknown'; text: string; at: number };

export interface Subroutine extends Named {
  kind: 'subroutine';
  signature: string;
  returns: DataType;
  ports: Declaration[];
  body: Statement[];
}

export interface Block {
  kind: 'block';
  label: string;
  items: Item[];
}

export interface Modport extends Named {
  kind: 'modport';
  signals: { name: string; direction: PortDirection }[];
}

export interface Process {
  kind: 'process';
  keyword: string;
  body: Statement;
  at: number;
}

/** A call of a macro that is not defined. It may stand for a flip-flop. */
export interface MacroCall {
  kind: 'macro';
  name: string;
  arguments: string[];
  at: number;
}

export interface UnitHeader extends Named {
  keyword: 'module' | 'interface' | 'package';
  /** Imports, parameters and ports, in source order. */
  items: Item[];
  /** With a `#( )` list, parameters in the body are local. */
  hasParameterList: boolean;
  /** The port list of a Verilog-95 header: each port's name and the nets behind it. */
  portNames: (Named & { nets: string[] })[];
}

export interface Unit extends UnitHeader {
  kind: 'unit';
  headerEnd: number;
}

export type Item =
  | Unit
  | Declaration
  | Instantiation
  | Assignment
  | Subroutine
  | Block
  | Modport
  | Process
  | MacroCall
  | { kind: 'import'; package: string; name: string }
  | { kind: 'generate-if'; condition: string; then: Block; otherwise?: Block }
  | { kind: 'generate-case'; subject: string; arms: Arm<Block>[] }
  | ({ kind: 'generate-for'; body: Block } & LoopHeader);

export interface SyntaxProblem {
  at: number;
  message: string;
}

export interface SyntaxFile {
  items: Item[];
  problems: SyntaxProblem[];
}

export const EMPTY_STATEMENT: Statement = { kind: 'block', body: [] };

export function childStatements(statement: Statement): Statement[] {
  switch (statement.kind) {
    case 'block':
      return statement.body;
    case 'if':
      return statement.otherwise ? [statement.then, statement.otherwise] : [statement.then];
    case 'case':
      return statement.arms.map((arm) => arm.body);
    case 'loop':
    case 'timed':
      return [statement.body];
    default:
      return [];
  }
}

export function visitStatements(statement: Statement, visit: (each: Statement) => void): void {
  visit(statement);
  for (const child of childStatements(statement)) visitStatements(child, visit);
}

export function makeUnit(header: UnitHeader, body: Item[], end: number): Unit {
  return { ...header, kind: 'unit', items: [...header.items, ...body], headerEnd: header.end, end };
}

/** A branch without `begin` is a block all the same. */
export function asBlock(items: Item[]): Block {
  const [only] = items;
  return items.length === 1 && only?.kind === 'block' ? only : { kind: 'block', label: '', items };
}

export function asStatement(body: Statement[]): Statement {
  return body.length === 1 ? body[0]! : { kind: 'block', body };
}

import { type Expression, parseExpression } from '../syntax/expression.js';
import type { CaseStatement, Statement } from '../syntax/tree.js';
import { assignmentsIn, type ModuleLogic, READ_DATA } from './module-logic.js';

const ADDRESS = /addr|(^|_)adr|offset/i;

export interface AddressArm {
  constant: string;
  offset: number;
  body: Statement;
  at: number;
}

/** A `case` that picks a register by its address. */
export interface AddressCase {
  address: string;
  /** It drives the read data; otherwise it handles writes. */
  isRead: boolean;
  arms: AddressArm[];
}

interface Match {
  address: string;
  constant: string;
  offset: number;
}

/** Reads `address == label`. A compare of `addr[7:2]` with `2` stands for the byte offset 8. */
function matchOf(logic: ModuleLogic, subject: Expression, label: Expression): Match | undefined {
  const address = logic.bitsOf(subject);
  const value = logic.integer(label);
  let named = label;
  if (named.kind === 'slice') named = named.base;
  if (named.kind === 'cast') named = named.operand;
  if (named.kind === 'binary' && /^(>>|\/)$/.test(named.operator)) named = named.left;
  if (!address || !ADDRESS.test(address.signal) || named.kind !== 'name' || value === null)
    return undefined;
  const driver = logic.soleDriver(address.signal);
  const source = driver?.kind === 'slice' ? logic.bitsOf(driver) : undefined;
  const offset = Number(value << BigInt(address.lsb + (source?.lsb ?? 0)));
  const isSound = Number.isSafeInteger(offset) && offset >= 0;
  return isSound ? { address: address.signal, constant: named.name, offset } : undefined;
}

/** `case (1'b1)` has the comparison in each label, or in a signal that the label names. */
function matchOfLabel(logic: ModuleLogic, subject: string, label: string): Match | undefined {
  if (logic.integer(subject) !== 1n)
    return matchOf(logic, parseExpression(subject), parseExpression(label));
  // The vector of hits may pass through a filter, such as access control, that can copy it whole.
  const [, vector = '', select = ''] = /^(\w+)\s*(\[.*\])$/.exec(label) ?? [];
  const original = logic.driversOf(vector).find((driver) => driver.kind === 'name');
  const hit = original ? original.name + select : label;
  const test = logic.soleDriver(hit) ?? parseExpression(hit);
  const isComparison = test.kind === 'binary' && test.operator === '==';
  return isComparison ? matchOf(logic, test.left, test.right) : undefined;
}

function addressCase(logic: ModuleLogic, { subject, arms }: CaseStatement): AddressCase[] {
  const matches = arms.flatMap(({ labels, body, at }) =>
    labels.flatMap((label) => {
      const match = matchOfLabel(logic, subject, label);
      return match ? [{ body, at, ...match }] : [];
    }),
  );
  const [first] = matches;
  // `addr_state` is no address: a state machine's arms assign its own labels.
  const constants = new Set(matches.map(({ constant }) => constant));
  const assignments = matches.flatMap(({ body }) => assignmentsIn(body));
  if (!first || assignments.some(({ value }) => constants.has(value))) return [];
  const isRead = assignments.some(({ target }) => READ_DATA.test(target));
  return [{ address: first.address, isRead, arms: matches }];
}

function areOneSpace(a: AddressCase, b: AddressCase): boolean {
  // `awaddr` and `araddr`, or `wr_addr` and `rd_addr`, are two ways into one space.
  const isPair = !a.isRead === b.isRead && /w/i.test((a.isRead ? b : a).address);
  const shareConstant = a.arms.some((arm) =>
    b.arms.some(({ constant }) => constant === arm.constant),
  );
  return (
    a.address === b.address || shareConstant || (isPair && !/w/i.test((a.isRead ? a : b).address))
  );
}

/** The module's address cases, in one group for each address space. */
export function addressSpacesOf(logic: ModuleLogic): AddressCase[][] {
  let spaces: AddressCase[][] = [];
  for (const found of logic.cases.flatMap((statement) => addressCase(logic, statement))) {
    const joined = spaces.filter((space) => space.some((other) => areOneSpace(found, other)));
    spaces = [...spaces.filter((space) => !joined.includes(space)), [...joined.flat(), found]];
  }
  return spaces;
}

import type { Instruction, Isa, IsaEnum, Subfield } from '../../../schemas/isa.js';
import { didYouMean } from '../io/nearest.js';
import { bitsText, hex, rangeText } from './bits.js';
import type { Diagnostics, Named, Place } from './diagnostics.js';
import { reservedMask, unassignedMask } from './layout.js';

const CODE = 'sources-disagree';

/** Generated code changes case and adds an underscore to keywords, so neither counts. */
const plainName = (name: string): string => name.toLowerCase().replace(/_$/, '');

function differ(
  diagnostics: Diagnostics,
  what: string,
  a: [Place, string],
  b: [Place, string],
): void {
  if (a[1] === b[1]) return;
  const message = `${what} is ${a[1]} here, but ${b[1]} at ${b[0].file}:${b[0].line}. Make them agree.`;
  diagnostics.error(CODE, a[0], message);
}

/** Pairs two lists by name, and reports what only one of them has. */
function paired<T extends Named>(
  diagnostics: Diagnostics,
  prefix: string,
  a: [owner: Place, items: T[]],
  b: [owner: Place, items: T[]],
): [T, T][] {
  const partner = (item: T, others: T[]): T | undefined =>
    others.find((other) => other.name === item.name) ??
    others.find((other) => plainName(other.name) === plainName(item.name));
  for (const [[, items], [owner, others]] of [
    [a, b],
    [b, a],
  ] as const) {
    const spare = others.filter((other) => !partner(other, items)).map(({ name }) => name);
    for (const item of items.filter((candidate) => !partner(candidate, others))) {
      const fix = didYouMean(item.name, spare) || ' Add it there, or remove it here.';
      const message = `${prefix}${item.name} is missing from ${owner.file}:${owner.line}.${fix}`;
      diagnostics.error(CODE, item, message);
    }
  }
  return a[1].flatMap((item): [T, T][] => {
    const other = partner(item, b[1]);
    return other ? [[item, other]] : [];
  });
}

function compareFields(diagnostics: Diagnostics, name: string, a: Subfield, b: Subfield): void {
  differ(diagnostics, name, [a, `[${rangeText(a)}]`], [b, `[${rangeText(b)}]`]);
  if (a.enum !== null && b.enum !== null)
    differ(diagnostics, `the enum of ${name}`, [a, plainName(a.enum)], [b, plainName(b.enum)]);
}

function compareInstructions(diagnostics: Diagnostics, a: Instruction, b: Instruction): void {
  const opcode = (of: Instruction): [Place, string] => [
    of,
    `${hex(of.opcode.value)} in [${rangeText(of.opcode)}]`,
  ];
  differ(diagnostics, `the opcode of ${a.name}`, opcode(a), opcode(b));
  for (const [x, y] of paired(diagnostics, `${a.name}.`, [a, a.operands], [b, b.operands])) {
    const name = `${a.name}.${x.name}`;
    compareFields(diagnostics, name, x, y);
    if (x.subfields.length === 0 || y.subfields.length === 0) continue;
    for (const [p, q] of paired(diagnostics, `${name}.`, [x, x.subfields], [y, y.subfields]))
      compareFields(diagnostics, `${name}.${p.name}`, p, q);
  }
}

function compareEnums(diagnostics: Diagnostics, a: IsaEnum, b: IsaEnum): void {
  differ(diagnostics, `the width of ${a.name}`, [a, String(a.width)], [b, String(b.width)]);
  for (const [x, y] of paired(diagnostics, `${a.name}.`, [a, a.members], [b, b.members]))
    differ(diagnostics, `${a.name}.${x.name}`, [x, x.value], [y, y.value]);
}

/**
 * Reports every place where two descriptions of one instruction set disagree. Enums and subfields
 * are optional detail, so they are compared only where both sources have them.
 */
export function compareIsas(a: Isa, b: Isa, diagnostics: Diagnostics): void {
  const whole = (isa: Isa): Place => ({ file: isa.file, line: isa.line });
  differ(diagnostics, 'the word', [whole(a), `${a.width} bits`], [whole(b), `${b.width} bits`]);
  for (const [x, y] of paired(diagnostics, 'opcode ', [a, a.instructions], [b, b.instructions])) {
    compareInstructions(diagnostics, x, y);
    for (const [isa, own, otherIsa, other] of [
      [a, x, b, y],
      [b, y, a, x],
    ] as const) {
      const loose = unassignedMask(isa, own) & reservedMask(otherIsa, other);
      if (!loose) continue;
      const message = `${own.name} leaves ${bitsText(loose)} unassigned, which ${other.file}:${other.line} reserves. Reserve the same here.`;
      diagnostics.warning(CODE, own, message);
    }
  }
  for (const values of a.enums) {
    const other = b.enums.find(({ name }) => plainName(name) === plainName(values.name));
    if (other) compareEnums(diagnostics, values, other);
  }
}

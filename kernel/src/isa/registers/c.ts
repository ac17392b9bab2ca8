import type { Register, RegisterField, RegisterMap } from '../../../../schemas/registers.js';
import { ones } from '../bits.js';
import { cHeader, cLiteral } from '../c-header.js';
import { banner, comment, Scope, upperName } from '../code-text.js';
import { addressingNote, inferredNote } from './export.js';

function note(item: Register | RegisterField, place: string): string[] {
  const access = item.access ? `Access: ${item.access}.` : '';
  const facts = [access, inferredNote(item, place)].filter(Boolean).join(' ');
  // A description need not end in a full stop, so the facts start a line of their own.
  return [item.description, facts].flatMap((text) => (text ? comment('//', text) : []));
}

/** Offsets, shifts, masks and reset values as macros. What is not known has no macro. */
export function registersToC(map: RegisterMap): string {
  const scope = new Scope('C');
  const define = (names: string[], value: bigint | number | string | null): string[] => {
    // C has no literal for a wider value.
    if (value === null || BigInt(value) > ones(64)) return [];
    const isCount = /^(SHIFT|WIDTH)$/.test(names.at(-1) ?? '');
    const name = scope.declare(upperName([map.name, ...names].join('_')));
    return [`#define ${name} ${isCount ? value : cLiteral(BigInt(value))}`];
  };
  const field = (register: string, each: RegisterField): string[] => {
    const names = [register, each.name];
    return [
      ...note(each, each.lsb === null ? 'width' : 'bits'),
      ...define([...names, 'SHIFT'], each.lsb),
      ...define([...names, 'WIDTH'], each.width),
      ...define(
        [...names, 'MASK'],
        each.lsb === null ? null : ones(each.width) << BigInt(each.lsb),
      ),
      ...define([...names, 'RESET'], each.reset),
    ];
  };
  const blocks = map.registers.map((register) => [
    ...note(register, 'offset'),
    ...define([register.name, map.addressing === 'word' ? 'INDEX' : 'OFFSET'], register.offset),
    ...define([register.name, 'SIZE'], register.windowBytes),
    ...define([register.name, 'RESET'], register.reset),
    ...register.fields.flatMap((each) => field(register.name, each)),
  ]);
  const head = [...banner('//', map), ...comment('//', addressingNote(map))];
  return cHeader(head, `PCCX_${upperName(map.name)}_REGS_H_`, blocks);
}

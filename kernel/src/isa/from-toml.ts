import { IsaToml } from '../../../schemas/isa-toml.js';
import {
  type BitRange,
  type Instruction,
  type Isa,
  ISA_SCHEMA_VERSION,
  type ReservedRange,
  type Subfield,
} from '../../../schemas/isa.js';
import type { Described } from '../../../schemas/values.js';
import type { KeyPath, TomlDocument } from '../io/toml.js';
import { described, placeIn, readDescription } from './description-file.js';
import type { Diagnostics, Named } from './diagnostics.js';

type TomlOpcode = IsaToml['opcodes'][number];
type TomlSubfield = TomlOpcode['fields'][number]['subfields'][number];
type TomlNamed = Pick<TomlOpcode, 'name' | 'description' | 'description_ko'>;

/** Undefined when the file does not fit the schema; `diagnostics` then says why. */
export function isaFromToml(document: TomlDocument, diagnostics: Diagnostics): Isa | undefined {
  const toml = readDescription(document, IsaToml, diagnostics);
  if (!toml) return undefined;

  const declared = (item: TomlNamed, keys: KeyPath): Named & Described => ({
    name: item.name,
    ...placeIn(document, keys),
    ...described(item.description, item.description_ko),
  });
  const ranges = (items: BitRange[], keys: KeyPath): ReservedRange[] =>
    items.map((range, index) => ({ ...range, ...placeIn(document, [...keys, index]) }));
  const field = (item: TomlSubfield, keys: KeyPath): Subfield => ({
    ...declared(item, keys),
    msb: item.msb,
    lsb: item.lsb,
    enum: item.enum ?? null,
  });
  const instruction = (item: TomlOpcode, keys: KeyPath): Instruction => {
    const lsb = item.opcode_lsb ?? toml.width_bits - item.opcode_field_bits;
    return {
      ...declared(item, keys),
      opcode: { msb: lsb + item.opcode_field_bits - 1, lsb, value: String(BigInt(item.encoding)) },
      operands: item.fields.map((operand, index) => ({
        ...field(operand, [...keys, 'fields', index]),
        subfields: operand.subfields.map((part, inner) =>
          field(part, [...keys, 'fields', index, 'subfields', inner]),
        ),
      })),
      reserved: ranges(item.reserved, [...keys, 'reserved']),
      details: described(item.details, item.details_ko),
      pseudocode: item.pseudocode.trimEnd(),
      flagsAffected: item.flags_affected.trim(),
      exceptions: item.exceptions.map(({ name, description, description_ko }) => ({
        name,
        ...described(description, description_ko),
      })),
      example: item.example.trimEnd(),
    };
  };

  return {
    schemaVersion: ISA_SCHEMA_VERSION,
    ...declared(toml, ['name']),
    source: 'toml',
    version: toml.version,
    citation: toml.citation,
    width: toml.width_bits,
    reserved: ranges(toml.reserved, ['reserved']),
    instructions: toml.opcodes.map((item, index) => instruction(item, ['opcodes', index])),
    enums: toml.enums.map((item, index) => ({
      ...declared(item, ['enums', index]),
      width: item.width_bits,
      members: item.values.map((member, inner) => ({
        ...declared(member, ['enums', index, 'values', inner]),
        value: String(BigInt(member.value)),
      })),
    })),
  };
}

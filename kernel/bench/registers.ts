/**
 * Scores inferred register fields against the `F[name]: msb:lsb` comments that OpenTitan's generator
 * leaves in each `_reg_top`. pccx does not read those comments.
 * Usage: node dist/kernel/bench/registers.js PATH...
 */
import { readFileSync } from 'node:fs';
import { createContext } from '../src/io/context.js';
import { ingest } from '../src/rtl/ingest.js';
import { registerMapsOf } from '../src/rtl/registers/maps.js';
import { isPlaced, msbOf } from '../src/rtl/registers/register.js';
import { printTable } from './measure.js';

/** The commented fields of each register. One with a single field has none. */
function commentedFields(file: string): Map<string, string[]> {
  const [, ...sections] = readFileSync(file, 'utf8').split(/\/\/ R\[(?=\w+\])/);
  return new Map(
    sections.map((text) => [
      text.slice(0, text.indexOf(']')).toUpperCase(),
      [...text.matchAll(/\/\/ +F\[(\w+)\]: (\d+:\d+)/g)].map(([, name, bits]) => `${name} ${bits}`),
    ]),
  );
}

const design = await ingest({ paths: process.argv.slice(2) }, createContext());
const { maps } = registerMapsOf(design);
const registers = { stated: 0, right: 0, wrong: 0 };
const fields = { stated: 0, right: 0, wrong: 0 };

for (const top of design.modules.filter(({ name }) => name.endsWith('_reg_top'))) {
  const stated = commentedFields(top.file);
  const found = maps.find(({ units }) => units.includes(top.id))?.registers ?? [];
  registers.stated += stated.size;
  fields.stated += [...stated.values()].flat().length;
  for (const register of found.filter(({ windowBytes }) => windowBytes === null)) {
    const expected = stated.get(register.name);
    registers[expected ? 'right' : 'wrong']++;
    if (!expected?.length) continue;
    for (const field of register.fields.filter(isPlaced))
      fields[expected.includes(`${field.name} ${msbOf(field)}:${field.lsb}`) ? 'right' : 'wrong']++;
  }
}

printTable(
  ['What', 'In the comments', 'Inferred the same', 'Inferred otherwise'],
  [
    ['Registers, by name', ...Object.values(registers)],
    ['Fields, by name and bits', ...Object.values(fields)],
  ],
);

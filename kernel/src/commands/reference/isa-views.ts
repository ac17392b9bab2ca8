import type { Isa } from '../../../../schemas/isa.js';
import type { View } from '../../../../schemas/view.js';
import { hex, rangeText } from '../../isa/bits.js';
import { findInstruction } from '../../isa/codec.js';
import { IsaDocument } from '../../render/isa/document.js';
import { table } from '../../render/manual/document.js';
import { documentToView } from '../../render/manual/to-view.js';
import type { IsaOptions, WordResult } from './isa.js';

export function isaView(isa: Isa, { instruction, language }: IsaOptions<'show'>): View {
  const document = new IsaDocument(isa, language);
  if (instruction === undefined) return documentToView(document.whole());
  return documentToView([document.entry(findInstruction(isa, instruction), 2)]);
}

/** The first line is what `isa encode` takes. */
export function decodedView({ instruction, fields, diagnostics }: WordResult): View {
  const hasParts = (name: string): boolean =>
    fields.some((field) => field.name.startsWith(`${name}.`));
  const operands = fields
    .filter(({ name }) => !hasParts(name))
    .map(({ name, value, meaning }) => `${name}=${meaning ?? value}`);
  const rows = fields.map((field) => [
    { code: rangeText(field) },
    { code: field.name },
    { code: field.value },
    { code: hex(field.value) },
    { code: field.meaning ?? '' },
  ]);
  return [
    { type: 'code', text: [instruction, ...operands].join(' ') },
    ...documentToView(table(['Bits', 'Field', 'Value', 'Hex', 'Meaning'], rows)),
    { type: 'diagnostics', items: diagnostics },
  ];
}

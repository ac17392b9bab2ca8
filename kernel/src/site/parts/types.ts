import type { DesignUnit, Field, Typedef } from '../../../../schemas/design.js';
import { rangeText } from '../../isa/bits.js';
import { bitFieldSvg } from '../../render/figures/bit-field.js';
import { code, type Content, joined, markup, table } from '../html.js';
import type { Page } from '../page.js';
import { anchorOf } from '../paths.js';
import type { Site } from '../site.js';
import { typeCell } from './declarations.js';

/** Past these, a bit-field figure says less than the table does. */
const MAX_DRAWN_BITS = 256;
const MAX_DRAWN_FIELDS = 40;

/** Members of structs declared in place come under dotted names, with bits counted from the whole. */
function flatten(fields: Field[], prefix: string = '', offset: number | null = 0): Field[] {
  return fields.flatMap((field) => {
    const shift = (bit: number | null): number | null =>
      bit === null || offset === null ? null : bit + offset;
    const placed = {
      ...field,
      name: prefix + field.name,
      msb: shift(field.msb),
      lsb: shift(field.lsb),
    };
    if (!field.fields?.length) return [placed];
    const members = flatten(field.fields, `${placed.name}.`, placed.lsb);
    // An array of structs is wider than its members; it keeps a row, as they describe only the first element.
    const isCovered = field.fields.some(({ msb }) => msb !== null && msb + 1 === field.width);
    return isCovered && !field.description ? members : [{ ...placed, type: '' }, ...members];
  });
}

function bitsCell({ msb, lsb }: Field): Content {
  return msb !== null && lsb !== null && rangeText({ msb, lsb });
}

function addBitLayout(page: Page, { name, kind, width, fields }: Typedef): void {
  const placed = fields.flatMap(({ name: field, msb, lsb }) =>
    msb === null || lsb === null ? [] : [{ name: field, msb, lsb }],
  );
  const isDrawable = width !== null && width <= MAX_DRAWN_BITS && placed.length === fields.length;
  if (kind === 'struct' && isDrawable && placed.length > 1 && placed.length <= MAX_DRAWN_FIELDS) {
    page.addFigure(name, bitFieldSvg({ title: name, width, fields: placed }));
  }
}

function addStructured(site: Site, page: Page, unit: DesignUnit, type: Typedef): void {
  const { column, typeKind, bits, kind } = site.words;
  const meta = joined([typeKind[type.kind], type.width !== null && bits(type.width)], ' · ');
  page
    .heading(type.name, 3)
    .add(
      markup`<p class="pccx-note" id="${anchorOf('type', type.name)}">${meta}</p>`,
      site.prose(page, type),
    );
  addBitLayout(page, type);
  for (const { name } of type.members)
    page.index(`${unit.name}.${name}`, kind.constant, anchorOf('member', type.name, name));
  page.add(
    table(
      type.members,
      [
        { title: column.name, kind: 'name', cell: ({ name }) => code(name) },
        { title: column.value, kind: 'number', cell: ({ value }) => value },
        { title: column.description, kind: 'prose', cell: (member) => site.prose(page, member) },
      ],
      { anchor: ({ name }) => anchorOf('member', type.name, name) },
    ),
    table(flatten(type.fields), [
      { title: column.bits, kind: 'number', cell: bitsCell },
      { title: column.field, kind: 'name', cell: ({ name }) => code(name) },
      { title: column.type, kind: 'code', cell: (field) => typeCell(site, page, field) },
      { title: column.description, kind: 'prose', cell: (field) => site.prose(page, field) },
    ]),
  );
}

function aliasTable(site: Site, page: Page, aliases: Typedef[]): Content {
  const { column } = site.words;
  return table(
    aliases,
    [
      { title: column.name, kind: 'name', cell: ({ name }) => code(name) },
      { title: column.width, kind: 'number', cell: ({ width }) => width },
      { title: column.type, kind: 'code', cell: (alias) => typeCell(site, page, alias) },
      { title: column.description, kind: 'prose', cell: (alias) => site.prose(page, alias) },
    ],
    { anchor: ({ name }) => anchorOf('type', name) },
  );
}

export function addTypes(site: Site, page: Page, unit: DesignUnit): void {
  const types = [...new Map(unit.types.map((type) => [type.name, type])).values()];
  for (const { name } of types)
    page.index(`${unit.name}.${name}`, site.words.kind.type, anchorOf('type', name));
  page.heading(site.words.types).add(
    aliasTable(
      site,
      page,
      types.filter(({ kind }) => kind === 'alias'),
    ),
  );
  for (const type of types) if (type.kind !== 'alias') addStructured(site, page, unit, type);
}

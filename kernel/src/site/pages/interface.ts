import type { Interface } from '../../../../schemas/design.js';
import { code, type Column, joined, table } from '../html.js';
import { Page } from '../page.js';
import {
  addIntroduction,
  addParameters,
  addPortTable,
  addSeeAlso,
  addUnitList,
  typeCell,
} from '../parts/declarations.js';
import { addParents } from '../parts/structure.js';
import { addTypes } from '../parts/types.js';
import { anchorOf } from '../paths.js';
import type { Site } from '../site.js';

type Signal = Interface['signals'][number];

export function interfacePage(site: Site, unit: Interface): Page {
  const { words } = site;
  const { column } = words;
  const page = new Page(site.pageOf(unit), unit.name);
  addIntroduction(
    site,
    page,
    unit,
    unit.protocol ? `${unit.protocol} ${words.kind.interface}` : words.kind.interface,
  );
  addParameters(site, page, unit, 'parameter', unit.parameters);
  page.heading(words.ports);
  addPortTable(site, page, unit);

  // One column a modport shows at a glance which side drives each signal.
  const directions = unit.modports.map(({ name, signals }): Column<Signal> => ({
    title: name,
    kind: 'name',
    cell: (signal) =>
      joined(
        signals
          .filter((each) => each.name === signal.name)
          .map(({ direction }) => words.direction[direction]),
      ),
  }));
  for (const { name } of unit.signals)
    page.index(`${unit.name}.${name}`, words.kind.signal, anchorOf('signal', name));
  page
    .heading(words.signals)
    .add(
      table(
        unit.signals,
        [
          { title: column.name, kind: 'name', cell: ({ name }) => code(name) },
          { title: column.width, kind: 'number', cell: ({ width }) => width },
          { title: column.type, kind: 'code', cell: (signal) => typeCell(site, page, signal) },
          ...directions,
          { title: column.description, kind: 'prose', cell: (signal) => site.prose(page, signal) },
        ],
        { anchor: ({ name }) => anchorOf('signal', name) },
      ),
    );
  page.heading(words.modports).add(
    table(
      unit.modports.filter(({ description }) => description !== ''),
      [
        { title: column.name, kind: 'name', cell: ({ name }) => code(name) },
        { title: column.description, kind: 'prose', cell: (modport) => site.prose(page, modport) },
      ],
    ),
  );
  addParameters(site, page, unit, 'constant', unit.localparams);
  addTypes(site, page, unit);
  addParents(site, page, unit);
  addUnitList(
    site,
    page,
    words.usedBy,
    site.design.modules.filter(({ ports }) =>
      ports.some((port) => port.interface?.name === unit.name),
    ),
  );
  addSeeAlso(site, page, unit);
  return page;
}

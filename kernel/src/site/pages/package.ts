import type { Package } from '../../../../schemas/design.js';
import { unitsOf } from '../../rtl/units.js';
import { code, paragraph, table } from '../html.js';
import { Page } from '../page.js';
import { addIntroduction, addParameters, addSeeAlso, addUnitList } from '../parts/declarations.js';
import { addRegisterMaps } from '../parts/registers.js';
import { addTypes } from '../parts/types.js';
import { anchorOf } from '../paths.js';
import type { Site } from '../site.js';

export function packagePage(site: Site, unit: Package): Page {
  const { words, design } = site;
  const page = new Page(site.pageOf(unit), unit.name);
  addIntroduction(site, page, unit, words.kind.package);
  addRegisterMaps(site, page, unit);
  addParameters(site, page, unit, 'constant', unit.localparams);
  addTypes(site, page, unit);

  for (const { name } of unit.functions)
    page.index(`${unit.name}.${name}`, words.kind.function, anchorOf('function', name));
  page.heading(words.functions).add(
    table(
      unit.functions,
      [
        {
          title: words.column.name,
          kind: 'name',
          cell: ({ name, file, line }) => site.lineLink(page, file, line, code(name)),
        },
        {
          title: words.column.description,
          kind: 'prose',
          cell: (each) => [paragraph(code(each.signature)), site.prose(page, each)],
        },
      ],
      { anchor: ({ name }) => anchorOf('function', name) },
    ),
  );
  const users = unitsOf(design).filter(({ imports }) => imports.includes(unit.name));
  addUnitList(site, page, words.usedBy, users);
  addSeeAlso(site, page, unit);
  return page;
}

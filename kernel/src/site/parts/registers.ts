import type { DesignUnit } from '../../../../schemas/design.js';
import { WORDS } from '../../render/manual/words.js';
import { RegisterDocument } from '../../render/registers/document.js';
import type { Page } from '../page.js';
import type { Site } from '../site.js';
import { DocumentWriter } from './document.js';

/** The unit that declares a map shows all of it; one that only decodes it links there. */
export function addRegisterMaps(site: Site, page: Page, unit: DesignUnit): void {
  const words = WORDS[site.language];
  const maps = site.references.registerMaps.filter(({ units }) => units.includes(unit.id));
  for (const map of maps) {
    const document = new RegisterDocument(map, site.language);
    page.heading(maps.length > 1 ? `${words.registerMap}: ${map.name}` : words.registerMap);
    const home = site.design.packages.find(({ id }) => id === map.units[0] && id !== unit.id);
    if (home) {
      new DocumentWriter(page, { pageOf: () => site.pageOf(home) }).add(document.summary());
      continue;
    }
    new DocumentWriter(page).add([...document.summary(), ...document.entries(3)]);
    for (const register of map.registers)
      page.index(
        `${map.name}.${register.name}`,
        words.register.toLowerCase(),
        document.anchorOf(register),
      );
  }
}

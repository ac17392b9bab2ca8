import type { Api } from '../../../../schemas/api.js';
import type { Isa } from '../../../../schemas/isa.js';
import { ApiDocument } from '../../render/api/document.js';
import { IsaDocument } from '../../render/isa/document.js';
import { anchorOf } from '../../render/manual/document.js';
import { WORDS } from '../../render/manual/words.js';
import { link, paragraph } from '../html.js';
import { type Chapter, entryFor } from '../navigation.js';
import { Page } from '../page.js';
import { DocumentWriter } from '../parts/document.js';
import { addressFrom, slug, UniqueNames } from '../paths.js';
import type { Site } from '../site.js';

/** The encoding, then a page for each instruction, then the enumerations. */
function isaPages(site: Site, isa: Isa): [Page, ...Page[]] {
  const words = WORDS[site.language];
  const document = new IsaDocument(isa, site.language);
  const names = new UniqueNames();
  const front = new Page(names.claim('isa/index'), words.instructionSet);
  const enums = new Page(names.claim('isa/enumerations'), words.enumerations);
  const entries = document.entries(1).map((entry) => ({
    entry,
    page: new Page(names.claim(`isa/${slug(entry.title)}`), entry.title),
  }));
  const homes = new Map(entries.map(({ entry, page }) => [entry.anchor, page.path]));
  const writer = (page: Page): DocumentWriter =>
    new DocumentWriter(page, {
      pageOf: (anchor) => homes.get(anchor) ?? enums.path,
      anchorOfName: (name) => [anchorOf('op', name)].find((anchor) => homes.has(anchor)),
    });

  const manual = site.references.manuals.get(site.language);
  if (manual)
    front.add(paragraph(link(addressFrom(front.path, manual.path), `${words.manual} (PDF)`)));
  writer(front).add(document.encoding(2));
  writer(enums).add(document.enums(2));
  for (const { entry, page } of entries) {
    writer(page).add([entry]);
    page.index(entry.title, words.instruction);
  }
  return [front, ...entries.map(({ page }) => page), ...(isa.enums.length > 0 ? [enums] : [])];
}

function apiPage(site: Site, api: Api): Page {
  const document = new ApiDocument(api, site.language);
  const page = new Page('api/index', WORDS[site.language].apiReference);
  new DocumentWriter(page, { anchorOfName: (name) => document.anchors.get(name) }).add(
    document.body(),
  );
  const { kind } = site.words;
  const kinds = new Map([
    ...api.functions.map(({ name }) => [name, kind.function] as const),
    ...api.types.map(({ name }) => [name, kind.type] as const),
  ]);
  for (const [name, anchor] of document.anchors)
    page.index(name, kinds.get(name) ?? kind.constant, anchor);
  return page;
}

/** The pages for those who program the design. */
export function referenceChapter(site: Site): Chapter {
  const { isa, api } = site.references;
  const groups = [isa && isaPages(site, isa), api && ([apiPage(site, api)] as const)].filter(
    (pages) => pages !== null,
  );
  const entries = groups.map(([first, ...rest]) =>
    entryFor(
      first,
      rest.map((page) => entryFor(page)),
    ),
  );
  return {
    pages: groups.flat(),
    navigation: { caption: WORDS[site.language].programming, entries },
  };
}

import { assetPath } from '../io/paths.js';
import { type Files, readFiles } from './build/owned-files.js';
import { catalogues } from './catalogues/index.js';
import type { Guide } from './guides/find.js';
import { type Chapter, chapter } from './navigation.js';
import { Page } from './page.js';
import { GuidePages } from './pages/guides.js';
import { hierarchyPage } from './pages/hierarchy.js';
import { interfacePage } from './pages/interface.js';
import { unitChapter } from './pages/listing.js';
import { modulePage } from './pages/module.js';
import { overviewPage } from './pages/overview.js';
import { packagePage } from './pages/package.js';
import { referenceChapter } from './pages/references.js';
import type { Site } from './site.js';

export interface SourceTree {
  /** A whole Sphinx project, by path from its root. */
  files: Files;
  /** Paths without extensions, in reading order. */
  pages: string[];
}

function frontPages(site: Site, guides: GuidePages): Page[] {
  const readme = guides.readme();
  if (!site.settings.hasDesign) return [readme ?? new Page('index', site.settings.title)];
  return [overviewPage(site, guides.lead()), readme, hierarchyPage(site)].filter(
    (page) => page !== undefined,
  );
}

function chapters(site: Site, guides: GuidePages): Chapter[] {
  const { design, words } = site;
  const front = chapter('', frontPages(site, guides));
  front.navigation.entries[0] = { title: words.overview, page: 'index', anchor: '', children: [] };
  return [
    front,
    ...guides.chapters(),
    referenceChapter(site),
    unitChapter(site, 'modules', design.modules, modulePage),
    unitChapter(site, 'interfaces', design.interfaces, interfacePage),
    unitChapter(site, 'packages', design.packages, packagePage),
  ].filter(({ pages }) => pages.length > 0);
}

/** `extras` are published as they are, by path from the root of the site. */
export function sourceTree(site: Site, guides: Guide[], extras: Files): SourceTree {
  const guidePages = new GuidePages(site, guides);
  const parts = chapters(site, guidePages);
  const pages = parts.flatMap((part) => part.pages);
  const paths = pages.map((page) => page.path);
  pages[0]?.addChildren(paths.slice(1));

  // The theme's settings, styles and extension are the same for every site.
  const files = readFiles(assetPath('site'), (name) => !name.includes('__pycache__'));
  for (const page of pages) {
    files.set(`${page.path}.md`, page.toMyst());
    for (const [name, svg] of page.figures) files.set(name, svg);
  }
  // GitHub Pages would otherwise drop `_static`. The file also makes sure that the folder exists.
  files.set('_extra/.nojekyll', '');
  for (const [name, content] of [...extras, ...guidePages.images])
    files.set(`_extra/${name}`, content);
  const manual = site.references.manuals.get(site.language);
  if (manual) files.set(`_extra/${manual.path}`, manual.bytes);
  files.set('symbols.json', JSON.stringify(pages.flatMap((page) => page.searchEntries)));
  files.set(
    'site.json',
    JSON.stringify({
      title: site.settings.title,
      language: site.language,
      languages: site.settings.languages.map((language) => [
        language,
        catalogues[language].languageName,
      ]),
      words: site.words.theme,
      pages: paths,
      navigation: parts.map(({ navigation }) => navigation),
    }),
  );
  return { files, pages: paths };
}

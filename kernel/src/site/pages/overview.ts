import type { Module } from '../../../../schemas/design.js';
import { sumOf } from '../../io/totals.js';
import { formatCount } from '../../io/words.js';
import { coverage } from '../../rtl/docs/coverage.js';
import { type Content, list, markup, paragraph, table } from '../html.js';
import { Page } from '../page.js';
import { addBlockDiagram } from '../parts/structure.js';
import type { Site } from '../site.js';
import { addHierarchyFigure } from './hierarchy.js';

const MAX_LISTED_TOPS = 12;

function modulesBeneath(site: Site, top: Module): number {
  const found = new Set([top]);
  for (const { instances } of found) {
    for (const child of instances.flatMap(({ moduleId }) => site.index.module(moduleId) ?? []))
      found.add(child);
  }
  return found.size - 1;
}

function counts({ design, words }: Site): Content {
  const amounts: [keyof typeof words.counted, number][] = [
    ['modules', design.modules.length],
    ['interfaces', design.interfaces.length],
    ['packages', design.packages.length],
    ['machines', sumOf(design.modules, ({ fsms }) => fsms.length)],
    ['files', design.files.length],
    ['lines', sumOf(design.files, ({ lines }) => lines)],
  ];
  const items = amounts
    .filter(([, amount]) => amount > 0)
    .map(
      ([noun, amount]) =>
        markup`<strong>${formatCount(amount)}</strong> ${words.counted[noun](amount)}`,
    );
  return list(items, 'pccx-counts');
}

function topTable(site: Site, page: Page, tops: Module[]): Content {
  const { column, more } = site.words;
  return [
    table(tops.slice(0, MAX_LISTED_TOPS), [
      { title: column.module, kind: 'name', cell: ({ name, id }) => site.unitLink(page, name, id) },
      { title: column.beneath, kind: 'number', cell: (top) => modulesBeneath(site, top) },
      { title: column.description, kind: 'prose', cell: (top) => site.summary(page, top) },
    ]),
    tops.length > MAX_LISTED_TOPS && paragraph(more(tops.length - MAX_LISTED_TOPS), 'note'),
  ];
}

function coverageTable({ design, words }: Site): Content {
  const { byKind } = coverage(design);
  const rows = (['modules', 'parameters', 'ports'] as const).map((kind) => ({
    title: words[kind],
    ...byKind[kind],
  }));
  return table(
    rows.filter(({ total }) => total > 0),
    [
      { title: words.column.kind, kind: 'prose', cell: ({ title }) => title },
      { title: words.column.documented, kind: 'number', cell: ({ documented }) => documented },
      { title: words.column.total, kind: 'number', cell: ({ total }) => total },
      {
        title: words.column.share,
        kind: 'number',
        cell: ({ percent }) => `${Math.floor(percent)}%`,
      },
    ],
  );
}

/** `lead` is the opening paragraph of the README, where there is one. */
export function overviewPage(site: Site, lead: Content): Page {
  const { words } = site;
  const page = new Page('index', site.settings.title);
  const tops = site.index.tops();
  const [top] = tops;
  const name = top && site.unitLink(page, top.name, top.id);
  page.add(
    lead,
    top &&
      paragraph(
        tops.length === 1
          ? words.singleTop(name, modulesBeneath(site, top))
          : words.severalTops(tops.length, name),
      ),
    counts(site),
  );
  // In a library no top speaks for the whole, so the list of them comes first.
  const isLibrary =
    top !== undefined &&
    tops.length > 1 &&
    3 * modulesBeneath(site, top) < site.design.modules.length;
  const addTops = (): Page =>
    page.heading(words.topModules).add(tops.length > 1 && topTable(site, page, tops));
  if (isLibrary) addTops();
  if (top) {
    page
      .heading(isLibrary ? words.largestHierarchy(top.name) : top.name)
      .add(site.prose(page, top));
    addBlockDiagram(site, page, top);
    if (!isLibrary) page.heading(words.hierarchy);
    addHierarchyFigure(site, page, top);
  }
  if (!isLibrary) addTops();
  return page.heading(words.coverage).add(coverageTable(site));
}

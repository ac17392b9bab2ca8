import type { DesignUnit, Instance, Module } from '../../../../schemas/design.js';
import { groupBy } from '../../io/groups.js';
import { moduleLinks } from '../../render/figures/block/connectivity.js';
import { type Endpoint, isDrawn } from '../../render/figures/block/pins.js';
import { copiesMark } from '../../render/figures/model/names.js';
import { code, type Content, details, joined, markup, paragraph, table } from '../html.js';
import type { Page } from '../page.js';
import type { Site } from '../site.js';
import { expressionCell } from './declarations.js';

/** A generated register file or a netlist has thousands of rows; past these the page gives a count. */
const MAX_ROWS = 300;
const MAX_NAMES = 40;

function names(site: Site, all: string[]): Content {
  return joined([
    ...all.slice(0, MAX_NAMES).map(code),
    all.length > MAX_NAMES && site.words.more(all.length - MAX_NAMES),
  ]);
}

function overflowNote(site: Site, rows: number): Content {
  return rows > MAX_ROWS && paragraph(site.words.more(rows - MAX_ROWS), 'note');
}

export function addBlockDiagram(site: Site, page: Page, module: Module): void {
  const figure = site.figures.blocks.get(module);
  if (!figure) return;
  const { words } = site;
  const { isFolded, omitsConnections, edges } = figure.graph;
  const inactive = module.instances.filter((instance) => !isDrawn(instance)).length;
  const notes = [
    words.blockCaption,
    edges.some(({ style }) => style === 'secondary') && words.glueCaption,
    module.instances.some((instance) => isDrawn(instance) && instance.active !== true) &&
      words.optionalCaption,
    isFolded && words.foldedCaption,
    omitsConnections && words.omittedCaption,
    inactive > 0 && words.inactiveCaption(inactive),
  ];
  page.addFigure('block', site.svg(page, figure), [
    module.diagram && site.prose(page, module.diagram),
    paragraph(joined(notes, ' ')),
  ]);
}

/** Everything that the block diagram bundles or leaves out, net by net. */
export function connectionTable(site: Site, module: Module): Content {
  if (!site.figures.blocks.get(module)) return false;
  const { words } = site;
  const nameOf = (end: Endpoint): string =>
    end.kind === 'instance' ? end.instance.name : `(${end.kind})`;
  const cell = (end: Endpoint | undefined): Content => {
    if (end?.kind === 'instance') return code(end.instance.name);
    return end?.kind === 'port' ? words.ports : words.ownLogic;
  };
  const rows = [
    ...groupBy(
      moduleLinks(module, site.index),
      ({ from, to }) => `${nameOf(from)} ${nameOf(to)}`,
    ).values(),
  ];
  const listing = table(rows.slice(0, MAX_ROWS), [
    { title: words.column.from, kind: 'name', cell: ([link]) => cell(link?.from) },
    { title: words.column.to, kind: 'name', cell: ([link]) => cell(link?.to) },
    {
      title: words.column.signals,
      kind: 'prose',
      cell: (links) => names(site, [...new Set(links.map(({ net }) => net))]),
    },
  ]);
  return details(words.connections, [listing, overflowNote(site, rows.length)]);
}

function presence(site: Site, { condition, active }: Instance): Content {
  return joined(
    [
      expressionCell(condition),
      active === false && markup`<span class="pccx-note">(${site.words.offByDefault})</span>`,
    ],
    ' ',
  );
}

export function addInstances(site: Site, page: Page, module: Module): void {
  const { column, instances } = site.words;
  page.heading(instances).add(
    table(
      module.instances.slice(0, MAX_ROWS),
      [
        {
          title: column.instance,
          kind: 'name',
          cell: (instance) => [
            site.lineLink(page, instance.file, instance.line, code(instance.name)),
            instance.active !== false && copiesMark(instance.count),
          ],
        },
        {
          title: column.module,
          kind: 'name',
          cell: (instance) => site.unitLink(page, instance.module, instance.moduleId),
        },
        { title: column.condition, kind: 'code', cell: (instance) => presence(site, instance) },
        {
          title: column.description,
          kind: 'prose',
          cell: (instance) => {
            const child = site.index.unit(instance.moduleId);
            return (
              site.prose(page, instance) ||
              (child ? site.summary(page, child) : paragraph(site.words.notInDesign, 'note'))
            );
          },
        },
      ],
      { isMuted: ({ active }) => active === false },
    ),
    overflowNote(site, module.instances.length),
  );
}

export function addParents(site: Site, page: Page, unit: DesignUnit): void {
  const { column, instantiatedBy } = site.words;
  const parents = [...groupBy(site.index.instancesOf(unit.id), ({ parent }) => parent.id).values()];
  page.heading(instantiatedBy).add(
    table(parents, [
      {
        title: column.module,
        kind: 'name',
        cell: ([use]) => use && site.unitLink(page, use.parent.name, use.parent.id),
      },
      {
        title: column.instance,
        kind: 'prose',
        cell: (uses) => names(site, [...new Set(uses.map(({ instance }) => instance.name))]),
      },
    ]),
  );
}

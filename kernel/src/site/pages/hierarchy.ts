import type { Instance, Module } from '../../../../schemas/design.js';
import { groupBy } from '../../io/groups.js';
import { hierarchyFigure } from '../../render/figures/hierarchy.js';
import { copiesMark } from '../../render/figures/model/names.js';
import { MAX_DRAWN_TOPS } from '../figures.js';
import { code, type Content, details, joined, list, markup } from '../html.js';
import { Page } from '../page.js';
import type { Site } from '../site.js';

const MAX_NAMES = 4;
/** Browsers stop nesting elements at some depth, and no reader goes this far. */
const MAX_DEPTH = 40;

/** Each module is expanded once, so the tree grows with the design and not with its instance count. */
function instanceTree(site: Site, page: Page, tops: Module[]): Content {
  const { words } = site;
  const expanded = new Set<Module>();
  const note = (text: Content): Content => markup` <span class="pccx-note">${text}</span>`;
  const branch = (label: Content, module: Module | undefined, depth: number): Content => {
    if (!module || module.instances.length === 0 || depth > MAX_DEPTH) return label;
    if (expanded.has(module)) return [label, note(`(${words.expandedAbove})`)];
    expanded.add(module);
    const kinds = groupBy(
      module.instances,
      (instance) => `${instance.module} ${instance.active === false}`,
    );
    const children = [...kinds.values()].map((instances) => child(instances, depth + 1));
    return details(label, list(children), module === tops[0] || (depth === 1 && tops.length === 1));
  };
  const child = (instances: Instance[], depth: number): Content => {
    const [first] = instances;
    if (!first) return false;
    const isOff = first.active === false;
    const names = instances
      .slice(0, MAX_NAMES)
      .map(({ name, count }) => code(name + (isOff ? '' : copiesMark(count))));
    const rest = instances.length > MAX_NAMES && words.more(instances.length - MAX_NAMES);
    const label = [
      site.unitLink(page, first.module, first.moduleId),
      note(joined([...names, rest, isOff && words.offByDefault])),
    ];
    return branch(label, site.index.module(first.moduleId), depth);
  };
  return list(
    tops.map((top) => branch(site.unitLink(page, top.name, top.id), top, 0)),
    'pccx-tree',
  );
}

export function addHierarchyFigure(site: Site, page: Page, top: Module): void {
  const figure = hierarchyFigure(top, site.index);
  if (figure.graph.edges.length === 0) return;
  const { words } = site;
  const { nodes } = figure.graph;
  const notes = [
    words.hierarchyCaption,
    nodes.some(({ stacked }) => stacked) && words.stackedCaption,
    nodes.some(({ dashed }) => dashed) && words.missingCaption,
  ];
  page.addFigure(`hierarchy-${top.name}`, site.svg(page, figure), joined(notes, ' '));
}

/** Undefined for a design in which no module instantiates another. */
export function hierarchyPage(site: Site): Page | undefined {
  const { words } = site;
  const tops = site.index.tops();
  if (tops.every(({ instances }) => instances.length === 0)) return undefined;
  const page = new Page('hierarchy', words.hierarchy);
  for (const top of tops.slice(0, MAX_DRAWN_TOPS)) {
    page.heading(top.name);
    addHierarchyFigure(site, page, top);
    const buses = site.figures.buses.get(top);
    if (buses)
      page
        .heading(words.busTopology, 3)
        .addFigure(`buses-${top.name}`, site.svg(page, buses), words.busCaption);
  }
  return page.heading(words.allInstances).add(instanceTree(site, page, tops));
}

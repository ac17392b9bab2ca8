import type { Bus, Module } from '../../../../schemas/design.js';
import { nameFamilies } from '../../render/figures/model/names.js';
import { symbol } from '../../render/figures/symbol.js';
import { code, type Content, joined, table } from '../html.js';
import { Page } from '../page.js';
import { addIntroduction, addParameters, addPortTable, addSeeAlso } from '../parts/declarations.js';
import { addMachines } from '../parts/machines.js';
import { addRegisterMaps } from '../parts/registers.js';
import { addBlockDiagram, addInstances, addParents, connectionTable } from '../parts/structure.js';
import { addTypes } from '../parts/types.js';
import type { Site } from '../site.js';

/** What can be said of a module that has no description. */
export function moduleSummary(site: Site, module: Module): Content {
  const ports = (direction: string): number =>
    module.ports.filter((port) => port.direction === direction).length;
  return site.words.moduleSummary(code(module.name), {
    inputs: ports('input'),
    outputs: ports('output'),
    otherPorts: module.ports.length - ports('input') - ports('output'),
    instances: module.instances.filter(({ active }) => active !== false).length,
    machines: module.fsms.length,
  });
}

function busRole({ words }: Site, { protocol, role }: Bus): Content {
  const isStream = protocol === 'AXI-Stream' || protocol === 'valid/ready';
  return role && words.role[isStream ? (role === 'manager' ? 'source' : 'sink') : role];
}

function busTable(site: Site, { buses }: Module): Content {
  const { column } = site.words;
  const portNames = ({ ports }: Bus): string[] =>
    ports.length > 6 ? nameFamilies(ports).map(({ name }) => name) : ports;
  return table(buses, [
    { title: column.name, kind: 'name', cell: ({ name }) => code(name) },
    { title: column.protocol, kind: 'name', cell: ({ protocol }) => protocol },
    { title: column.role, kind: 'name', cell: (bus) => busRole(site, bus) },
    { title: column.ports, kind: 'prose', cell: (bus) => joined(portNames(bus).map(code)) },
  ]);
}

function clockTable({ words }: Site, { clocks, resets }: Module): Content {
  const rows = [
    ...clocks.map(({ name, edge }) => ({
      name,
      kind: words.kind.clock,
      behaviour: words.edge[edge],
    })),
    ...resets.map(({ name, polarity, asynchronous, clock }) => ({
      name,
      kind: words.kind.reset,
      behaviour: [
        words.resetBehaviour(polarity, asynchronous),
        clocks.length > 1 && clock && [' (', code(clock), ')'],
      ],
    })),
  ];
  return table(rows, [
    { title: words.column.name, kind: 'name', cell: ({ name }) => code(name) },
    { title: words.column.kind, kind: 'name', cell: ({ kind }) => kind },
    { title: words.column.behaviour, kind: 'prose', cell: ({ behaviour }) => behaviour },
  ]);
}

export function modulePage(site: Site, module: Module): Page {
  const { words } = site;
  const page = new Page(site.pageOf(module), module.name);
  const kind = site.design.tops.includes(module.id) ? words.kind.topModule : words.kind.module;
  addIntroduction(site, page, module, kind, moduleSummary(site, module));

  // A module with nothing inside is one block, so its symbol is its block diagram.
  const hasInside = site.figures.blocks.get(module) !== undefined;
  const addSymbol = (caption?: Content): void => {
    if (module.ports.length > 0) page.addFigure('symbol', site.svg(page, symbol(module)), caption);
  };
  page.heading(words.blockDiagram);
  addBlockDiagram(site, page, module);
  if (!hasInside) addSymbol(module.diagram && site.prose(page, module.diagram));
  page.add(connectionTable(site, module));

  addParameters(site, page, module, 'parameter', module.parameters);
  page.heading(words.ports);
  if (hasInside) addSymbol();
  addPortTable(site, page, module);
  page.heading(words.buses).add(busTable(site, module));
  page.heading(words.clocksAndResets).add(clockTable(site, module));
  page.heading(words.timing).add(module.cycles.map((note) => site.prose(page, note)));
  addRegisterMaps(site, page, module);
  addMachines(site, page, module);
  addInstances(site, page, module);
  addParents(site, page, module);
  addParameters(site, page, module, 'constant', module.localparams);
  addTypes(site, page, module);
  addSeeAlso(site, page, module);
  return page;
}

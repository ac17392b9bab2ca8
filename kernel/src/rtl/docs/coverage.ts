import type { Design, Documented, Module } from '../../../../schemas/design.js';

export interface Tally {
  documented: number;
  total: number;
  /** From 0 to 100, cut to one decimal so that it never overstates; 100 when there is nothing to document. */
  percent: number;
}

export interface ModuleCoverage extends Tally {
  id: string;
  name: string;
}

export interface DocCoverage extends Tally {
  byKind: Record<'modules' | 'parameters' | 'ports', Tally>;
  modules: ModuleCoverage[];
}

export function isDocumented({
  description,
  translations,
}: Pick<Documented, 'description' | 'translations'>): boolean {
  return description !== '' || Object.keys(translations).length > 0;
}

function tally(items: readonly Documented[]): Tally {
  const documented = items.filter(isDocumented).length;
  const total = items.length;
  return {
    documented,
    total,
    percent: total === 0 ? 100 : Math.floor((1000 * documented) / total) / 10,
  };
}

/** By the counts, since `percent` is cut. */
export function reaches({ documented, total }: Tally, percent: number | null): boolean {
  return 100 * documented >= (percent ?? 0) * total;
}

function itemsOf(module: Module): Documented[] {
  return [module, ...module.parameters, ...module.ports];
}

/** The share of modules, overridable parameters and ports that have a description. */
export function coverage({ modules }: Design): DocCoverage {
  return {
    ...tally(modules.flatMap(itemsOf)),
    byKind: {
      modules: tally(modules),
      parameters: tally(modules.flatMap(({ parameters }) => parameters)),
      ports: tally(modules.flatMap(({ ports }) => ports)),
    },
    modules: modules.map((module) => ({
      id: module.id,
      name: module.name,
      ...tally(itemsOf(module)),
    })),
  };
}

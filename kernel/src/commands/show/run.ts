import path from 'node:path';
import {
  DESIGN_SCHEMA_VERSION,
  type Design,
  type DesignUnit,
  type Fsm,
  type Module,
} from '../../../../schemas/design.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { Diagram } from '../../../../schemas/figures.js';
import { writeAtomically } from '../../io/atomic.js';
import type { Context } from '../../io/context.js';
import { UsageError, UserError } from '../../io/errors.js';
import { didYouMean } from '../../io/nearest.js';
import { refuseToReplace } from '../../io/outputs.js';
import { relativePath } from '../../io/paths.js';
import { DesignIndex } from '../../render/design-index.js';
import { graphToMermaid } from '../../render/figures/formats/mermaid.js';
import { figureToSvg } from '../../render/figures/formats/svg.js';
import { drawingToTikz } from '../../render/figures/formats/tikz.js';
import { hierarchyFigure } from '../../render/figures/hierarchy.js';
import { blockItems, stateItems } from '../../render/figures/items.js';
import { type Layouts, withLayouts } from '../../render/figures/layout/layouts.js';
import type { Figure } from '../../render/figures/model/drawing.js';
import { labelIn } from '../../render/figures/model/words.js';
import { symbol } from '../../render/figures/symbol.js';
import { machineName } from '../../render/figures/transitions.js';
import { blockDiagram, busTopology, stateChart } from '../../render/figures/views.js';
import { findUnit, ingest } from '../../rtl/ingest.js';
import type { ShowOptions } from './options.js';

type ViewName = NonNullable<ShowOptions['view']>;
type Format = NonNullable<ShowOptions['format']>;

export interface ShownFigure {
  view: ViewName;
  title: string;
  format: Format;
  source: string;
  /** The figure in words, one connection a line. */
  outline: string[];
  /** What its blocks, states and lines stand for, and where they are in the source. */
  items: Diagram['items'];
  /** For a state chart, the machine's position in the module's `fsms`. */
  fsm?: number;
}

export interface ShowResult {
  schemaVersion: number;
  unit: DesignUnit;
  figures: ShownFigure[];
  /** The file written for `--output`. */
  output: string | null;
  /** Those in the unit's own file. */
  diagnostics: Diagnostic[];
}

interface Drawn {
  view: ViewName;
  figure: Figure;
  fsm?: number;
}

const FORMATS: Record<Format, (figure: Figure) => string> = {
  svg: (figure) => figureToSvg(figure),
  mermaid: ({ graph }) => graphToMermaid(graph),
  tikz: ({ drawing }) => drawingToTikz(drawing),
};
const EXTENSIONS: Record<string, Format> = {
  '.svg': 'svg',
  '.mmd': 'mermaid',
  '.mermaid': 'mermaid',
  '.tex': 'tikz',
  '.tikz': 'tikz',
};

function chooseFormat({ format, output }: ShowOptions): Format {
  const chosen =
    format ?? (output === undefined ? 'svg' : EXTENSIONS[path.extname(output).toLowerCase()]);
  if (!chosen)
    throw new UsageError(
      `Cannot tell a format from "${output}". Name it .svg, .mmd or .tex, or give --format.`,
    );
  return chosen;
}

/** Undefined for the whole page, with the block diagram and every state chart. */
function chooseView({ view, fsm }: ShowOptions, wantsOne: boolean): ViewName | undefined {
  if (view !== undefined) return view;
  if (fsm !== undefined) return 'fsm';
  return wantsOne ? 'block' : undefined;
}

function chooseMachines(module: Module, name: string | undefined): Fsm[] {
  if (name === undefined) return module.fsms;
  const matches = module.fsms.filter(
    (fsm) => name === fsm.register || name === machineName(fsm, module),
  );
  if (matches.length > 0) return matches;
  const names = module.fsms.map((fsm) => machineName(fsm, module));
  throw new UserError(
    `${module.name} has no state machine "${name}".${didYouMean(name, names) || ` It has: ${names.join(', ') || 'none'}.`}`,
  );
}

async function draw(
  view: ViewName,
  module: Module,
  options: ShowOptions,
  index: DesignIndex,
  layouts: Layouts,
): Promise<Drawn[]> {
  switch (view) {
    case 'symbol':
      return [{ view, figure: symbol(module) }];
    case 'hierarchy':
      return [{ view, figure: hierarchyFigure(module, index) }];
    case 'block': {
      // A module with nothing inside is one block.
      const figure = await blockDiagram(module, index, layouts);
      return [figure ? { view, figure } : { view: 'symbol', figure: symbol(module) }];
    }
    case 'buses': {
      const figure = await busTopology(module, index, layouts);
      return figure ? [{ view, figure }] : [];
    }
    case 'fsm':
      return Promise.all(
        chooseMachines(module, options.fsm).map(async (fsm) => ({
          view,
          figure: await stateChart(fsm, layouts),
          fsm: module.fsms.indexOf(fsm),
        })),
      );
  }
}

function outline({ graph }: Figure): string[] {
  const names = new Map(
    graph.nodes.map(({ id, shape, lines }) => [
      id,
      lines
        .slice(0, shape === 'port' ? undefined : 1)
        .map((line) => labelIn(line, 'en'))
        .join(', '),
    ]),
  );
  const arrows = { forward: '->', both: '<->', none: '--' };
  return graph.edges.map(({ from, to, heads, lines }) => {
    const label = lines.map((line) => labelIn(line, 'en')).join(', ');
    return `${names.get(from)} ${arrows[heads]} ${names.get(to)}${label && `: ${label}`}`;
  });
}

function itemsOf({ graph }: Figure, module: Module, position?: number): Diagram['items'] {
  const fsm = module.fsms[position ?? -1];
  return fsm ? stateItems(graph, fsm) : blockItems(graph, module);
}

export async function showUnit(
  design: Design,
  options: ShowOptions,
  context: Context,
): Promise<ShowResult> {
  const format = chooseFormat(options);
  const index = new DesignIndex(design);
  const unit = findUnit(design, options.name);
  const module = index.module(unit.id);
  const wantsOne = options.format !== undefined || options.output !== undefined;
  const only = chooseView(options, wantsOne);
  if (only && !module)
    throw new UserError(
      `${unit.name} is not a module, so it has no figures. Leave out --view, --format and --output.`,
    );

  const views: ViewName[] = only ? [only] : ['block', 'fsm'];
  const drawn = module
    ? await withLayouts({ signal: context.signal, noCache: options.noCache }, async (layouts) =>
        (
          await Promise.all(views.map((view) => draw(view, module, options, index, layouts)))
        ).flat(),
      )
    : [];
  if (only && drawn.length === 0) {
    throw new UserError(
      only === 'fsm'
        ? `${unit.name} has no state machine.`
        : `No bus under ${unit.name} joins two blocks. Try --view block.`,
    );
  }
  if (wantsOne && module && drawn.length > 1) {
    const names = module.fsms.map((fsm) => machineName(fsm, module));
    throw new UsageError(
      `${unit.name} has several state machines. Choose one with --fsm: ${names.join(', ')}.`,
    );
  }

  const figures = drawn.map(({ view, figure, fsm }) => ({
    view,
    title: labelIn(figure.graph.title, 'en'),
    format,
    source: FORMATS[format](figure),
    outline: outline(figure),
    items: module ? itemsOf(figure, module, fsm) : {},
    fsm,
  }));
  const output = options.output === undefined ? null : relativePath(context.cwd, options.output);
  if (output !== null) {
    const sources = design.files.map((each) => each.path);
    await refuseToReplace(output, sources, context.cwd);
    await writeAtomically(path.resolve(context.cwd, output), figures[0]?.source ?? '');
  }
  const diagnostics = design.diagnostics.filter((diagnostic) => diagnostic.file === unit.file);
  return { schemaVersion: DESIGN_SCHEMA_VERSION, unit, figures, output, diagnostics };
}

export async function show(options: ShowOptions, context: Context): Promise<ShowResult> {
  return showUnit(await ingest(options, context), options, context);
}

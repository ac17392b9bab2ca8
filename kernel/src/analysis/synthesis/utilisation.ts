import type { Outcome } from '../analyzer.js';
import { barChart, PERCENT_AXIS } from '../charts.js';
import { figure, percent } from '../phrases.js';
import { bannerValue, boxedTables, numberIn, ReportError } from './report-text.js';

/** Each field's heading in a hierarchical report, and its row in a flat one. */
const FIELDS = {
  total_luts: [/^Total LUTs$/, /^(CLB|Slice) LUTs\*?$/],
  logic_luts: [/^Logic LUTs$/, /^LUT as Logic$/],
  ffs: [/^FFs$/, /^(CLB |Slice )?Registers$/],
  rams_36: [/^RAMB36$/, /^RAMB36(\/FIFO)?\*?$/],
  rams_18: [/^RAMB18$/, /^RAMB18\*?$/],
  urams: [/^URAM$/, /^URAM$/],
  dsps: [/^DSP(48)? Blocks$/, /^(DSPs|DSP Slices)$/],
} as const;

/** The row of a flat report that says how much of each resource the device has. */
const RESOURCES = {
  LUT: FIELDS.total_luts[1],
  FF: FIELDS.ffs[1],
  BRAM36: /^Block RAM Tile$/,
  URAM: FIELDS.urams[1],
  DSP: FIELDS.dsps[1],
};

type Resource = keyof typeof RESOURCES;
type Counts = Record<keyof typeof FIELDS, number | null>;

/** The KV260's chip. A hierarchical report does not say what a device has. */
const XCK26 = { LUT: 117_120, FF: 234_240, BRAM36: 144, URAM: 64, DSP: 1248 };
const NEARLY_FULL = 0.9;

function countsBy(find: (patterns: (typeof FIELDS)[keyof Counts]) => string | undefined): Counts {
  return Object.fromEntries(
    Object.entries(FIELDS).map(([field, patterns]) => [field, numberIn(find(patterns))]),
  ) as Counts;
}

function indentOf([instance = '']: readonly string[]): number {
  return instance.length - instance.trimStart().length;
}

/** The top's counts, and those of the instances directly below it. */
function parse(tables: readonly string[][][]): {
  top: Counts;
  instances: (Counts & { instance: string; module: string })[];
} {
  const [headings, top, ...below] =
    tables.find(([first]) => first?.[0]?.trim() === 'Instance') ?? [];
  if (!headings || !top) {
    const rows = tables.flat();
    return {
      top: countsBy(([, row]) => rows.find(([name]) => row.test(name?.trim() ?? ''))?.[1]),
      instances: [],
    };
  }
  const countsOf = (row: string[]): Counts =>
    countsBy(([heading]) => row[headings.findIndex((cell) => heading.test(cell.trim()))]);
  const instances = below
    .filter((row) => indentOf(row) === indentOf(top) + 2)
    .map((row) => ({
      instance: row[0]?.trim() ?? '',
      module: row[1]?.trim() ?? '',
      ...countsOf(row),
    }));
  return {
    top: countsOf(top),
    instances: instances.sort((left, right) => (right.total_luts ?? 0) - (left.total_luts ?? 0)),
  };
}

function statedTotal(tables: readonly string[][][], resource: Resource): number | null {
  for (const [headings = [], ...rows] of tables) {
    const column = headings.findIndex((cell) => cell.trim() === 'Available');
    const row = rows.find(([name = '']) => RESOURCES[resource].test(name.trim()));
    if (column >= 0 && row) return numberIn(row[column]) || null;
  }
  return null;
}

export function utilisationOutcome(text: string): Outcome {
  const tables = boxedTables(text);
  const { top, instances } = parse(tables);
  if (top.total_luts === null || top.ffs === null)
    throw new ReportError('it has no table with counts of LUTs and registers');
  const design = bannerValue(text, 'Design');
  const device = bannerValue(text, 'Device');
  const known = device?.startsWith('xck26') ? XCK26 : undefined;
  const used = {
    LUT: top.total_luts,
    FF: top.ffs,
    BRAM36: top.rams_36 === null ? null : top.rams_36 + (top.rams_18 ?? 0) / 2,
    URAM: top.urams,
    DSP: top.dsps,
  };
  const resources = Object.entries(used).flatMap(([resource, amount]) => {
    const available =
      statedTotal(tables, resource as Resource) ?? known?.[resource as Resource] ?? null;
    return amount === null
      ? []
      : { resource, used: amount, available, share: available && amount / available };
  });
  const isKnown = resources.some(({ available }) => available !== null);
  const fullest = Math.max(...resources.map(({ share }) => share ?? 0));
  const list = resources.map(
    ({ resource, used: amount, share }) =>
      `${figure(amount)} ${resource}${share === null ? '' : ` (${percent(share)})`}`,
  );
  return {
    summary: `${design ?? 'The design'} on ${device ?? 'an unnamed device'} uses ${list.join(', ')}.${isKnown ? '' : ' For shares of the device, give a report made without -hierarchical.'}`,
    severity: fullest > 1 ? 'error' : fullest >= NEARLY_FULL ? 'warning' : 'info',
    metrics: { top_module: design, device, ...top },
    tables: { resources, instances },
    charts: isKnown
      ? [
          barChart(
            'Share of the device',
            resources,
            { field: 'resource', title: null },
            { field: 'share', title: null, ...PERCENT_AXIS },
          ),
        ]
      : [],
  };
}

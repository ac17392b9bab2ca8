import type { Design } from '../../../schemas/design.js';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import type { Block, View } from '../../../schemas/view.js';
import { sumOf } from '../io/totals.js';
import { count } from '../io/words.js';
import { type Coverage, coverage } from '../rtl/docs/coverage.js';
import type { CheckResult } from '../rtl/docs/check.js';
import type { PortedFile } from '../rtl/docs/port.js';
import { toSarif } from '../rtl/docs/sarif.js';
import { hierarchy } from '../rtl/hierarchy.js';

export interface PortResult {
  schemaVersion: 1;
  /** The folder of `pccx.toml`. */
  root: string;
  files: PortedFile[];
  slotsAdded: number;
  docsTree: string;
  coverage: Coverage;
  diagnostics: Diagnostic[];
}

const MAX_LISTED_NOTES = 50;
const MAX_NAMES = 4;

/** How diagnostics of one code read when there are several; `names` finds what each is about. */
const SUMMARIES: Record<string, { noun: string; names: RegExp; text: string }> = {
  'missing-module': {
    noun: 'instantiated module',
    names: /^Module (\S+)/,
    text: 'are not in the design. Add their files to the sources',
  },
  'missing-package': {
    noun: 'package',
    names: /^Package (\S+)/,
    text: 'are not in the design, so some widths are unknown. Add their files to the sources',
  },
  'undefined-macro': {
    noun: 'macro',
    names: /^Macro (\S+)/,
    text: "are not defined. Define them with -D, or add their headers' folder with -I",
  },
  encoding: {
    noun: 'file',
    names: /read as (\S+)\./,
    text: 'are not UTF-8, so their encoding was assumed. If it is wrong, give --encoding or set `encoding` in pccx.toml',
  },
};

/** For commands whose result is something else: diagnostics of one kind share a line. `--json` and `docs check` keep each. */
export function diagnosticsBlocks(diagnostics: readonly Diagnostic[]): Block[] {
  const items = diagnostics.flatMap((diagnostic): Diagnostic[] => {
    const { code, severity } = diagnostic;
    const summary = SUMMARIES[code];
    const alike = summary ? diagnostics.filter((each) => each.code === code) : [];
    if (!summary || alike.length < 2) return [diagnostic];
    if (alike[0] !== diagnostic) return [];
    const names = [...new Set(alike.map(({ message }) => summary.names.exec(message)?.[1]))];
    const listing = [...names.slice(0, MAX_NAMES), ...(names.length > MAX_NAMES ? ['…'] : [])].join(
      ', ',
    );
    return [
      {
        severity,
        code,
        file: null,
        line: null,
        message: `${count(alike.length, summary.noun)} (${listing}) ${summary.text}.`,
      },
    ];
  });
  return items.length > 0 ? [{ type: 'diagnostics', items }] : [];
}

export function ingestView(design: Design): View {
  const { files, modules, interfaces, packages, diagnostics } = design;
  const lines = sumOf(files, (file) => file.lines);
  const machines = sumOf(modules, (module) => module.fsms.length);
  const parts = [
    count(modules.length, 'module'),
    ...(interfaces.length > 0 ? [count(interfaces.length, 'interface')] : []),
    ...(packages.length > 0 ? [count(packages.length, 'package')] : []),
    count(machines, 'state machine'),
  ];
  const documented = modules.length > 0 ? ` ${coverage(design).percent}% documented.` : '';
  const view: View = [
    {
      type: 'text',
      text: `${parts.join(', ')} in ${count(files.length, 'file')} (${count(lines, 'line')}).${documented}`,
    },
  ];
  if (modules.length > 0)
    view.push({ type: 'heading', text: 'Hierarchy' }, { type: 'tree', roots: hierarchy(design) });
  return [...view, ...diagnosticsBlocks(diagnostics)];
}

function coverageTable({ byKind, ...all }: Coverage): Block {
  const rows = Object.entries({ ...byKind, all }).map(([kind, { documented, total, percent }]) => [
    kind,
    documented,
    total,
    percent,
  ]);
  return { type: 'table', columns: ['Coverage', 'Documented', 'Total', '%'], rows };
}

export function checkView(result: CheckResult, options: { format: string; all: boolean }): View {
  const { diagnostics, counts, failUnder, coverage: covered } = result;
  if (options.format === 'sarif')
    return [
      { type: 'code', language: 'json', text: JSON.stringify(toSarif(diagnostics), null, 2) },
    ];
  const listsNotes = options.all || counts.info <= MAX_LISTED_NOTES;
  const items = diagnostics.filter(({ severity }) => listsNotes || severity !== 'info');
  const notes = `${count(counts.info, 'note')}${listsNotes ? '' : ' (--all lists them)'}`;
  const isBelow = 100 * covered.documented < (failUnder ?? 0) * covered.total;
  const verdict = isBelow
    ? ` Coverage of ${covered.percent}% is below the required ${failUnder}%.`
    : '';
  return [
    ...(items.length > 0 ? [{ type: 'diagnostics', items, isResult: true } as const] : []),
    coverageTable(covered),
    {
      type: 'text',
      text: `${count(counts.error, 'error')}, ${count(counts.warning, 'warning')}, ${notes}.${verdict}`,
    },
  ];
}

export function portView({
  root,
  files,
  slotsAdded,
  docsTree,
  coverage: covered,
  diagnostics,
}: PortResult): View {
  const labels = { written: 'Wrote', updated: 'Updated', kept: 'Kept' };
  const where = root === '.' ? '' : ` in ${root}`;
  const next = covered.documented < covered.total ? 'Fill in docstrings.toml, then run' : 'Run';
  return [
    {
      type: 'text',
      text: `${count(slotsAdded, 'new slot')}; ${covered.percent}% documented. ${next} \`pccx docs emit\`${where}.`,
    },
    ...files.map(({ path, action }): Block => ({ type: 'file', label: labels[action], path })),
    { type: 'file', label: 'Docs tree', path: docsTree },
    ...diagnosticsBlocks(diagnostics),
  ];
}

import type { Design } from '../../../../schemas/design.js';
import type { Block, View } from '../../../../schemas/view.js';
import { withoutInfo } from '../../io/severity.js';
import { sumOf } from '../../io/totals.js';
import { count, formatCount } from '../../io/words.js';
import { type DocCoverage, coverage, reaches } from '../../rtl/docs/coverage.js';
import type { CheckResult } from '../../rtl/docs/check.js';
import { toSarif } from '../../rtl/docs/sarif.js';
import { hierarchy } from '../../rtl/hierarchy.js';
import { condensedDiagnostics } from './diagnostics.js';
import type { PortResult } from './port.js';

const MAX_LISTED_INFO = 50;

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
  return [...view, ...condensedDiagnostics(diagnostics)];
}

function coverageTable({ byKind, ...all }: DocCoverage): Block {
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
  const listsInfo = options.all || counts.info <= MAX_LISTED_INFO;
  const items = listsInfo ? diagnostics : withoutInfo(diagnostics);
  const info = `${formatCount(counts.info)} info${listsInfo ? '' : ' (--all lists them)'}`;
  const verdict = reaches(covered, failUnder)
    ? ''
    : ` Coverage of ${covered.percent}% is below the required ${failUnder}%.`;
  return [
    ...(items.length > 0 ? [{ type: 'diagnostics', items, isResult: true } as const] : []),
    coverageTable(covered),
    {
      type: 'text',
      text: `${count(counts.error, 'error')}, ${count(counts.warning, 'warning')}, ${info}.${verdict}`,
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
    ...condensedDiagnostics(diagnostics),
  ];
}

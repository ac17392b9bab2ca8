import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { Action, Options } from '../../../../schemas/figures.js';
import type { Analysis, Assumption, Finding, TraceSummary } from '../../../../schemas/finding.js';
import type { Block, View } from '../../../../schemas/view.js';
import { count } from '../../io/words.js';
import { namedTableBlocks, tableBlock } from './tables.js';

export function describeTrace({ paths, format, events, parts, unit }: TraceSummary): string {
  if (unit === null && events === 0)
    return `${paths.join(', ')}: ${count(parts, 'file')} (${format})`;
  return `${paths.join(', ')}: ${count(events, 'event')}${parts > 1 ? ` in ${count(parts, 'part')}` : ''} (${format})`;
}

export function diagnosticsBlocks(items: readonly Diagnostic[]): Block[] {
  return items.length > 0 ? [{ type: 'diagnostics', items: [...items] }] : [];
}

function assumptionsText(assumptions: readonly Assumption[]): string {
  const origins = {
    user: 'Given',
    measured: 'Measured in the job',
    default: 'Assumed by default',
    hardware: 'Hardware model',
  } as const;
  return Object.entries(origins)
    .flatMap(([origin, label]) => {
      const values = assumptions
        .filter(({ source }) => source === origin)
        .map(({ name, value }) => `${name} = ${value}`);
      return values.length > 0 ? `${label}: ${values.join(', ')}.` : [];
    })
    .join(' ');
}

/** One finding in full: its charts, metrics, tables and assumptions. */
export function findingBlocks(finding: Finding, maxRows?: number): Block[] {
  const { analyzer, title, severity, basis, summary, metrics, charts, assumptions } = finding;
  const metricRows = Object.entries(metrics).map(([metric, value]) => ({ metric, value }));
  const blocks: Block[] = [
    {
      type: 'heading',
      level: 2,
      text: `${title} (${[...(title === analyzer ? [] : [analyzer]), severity, basis].join(', ')})`,
    },
    { type: 'text', text: summary },
    ...charts.map((chart): Block => ({ type: 'chart', ...chart })),
  ];
  if (metricRows.length > 0) blocks.push(tableBlock(metricRows));
  blocks.push(...namedTableBlocks(finding, maxRows));
  if (assumptions.length > 0) blocks.push({ type: 'text', text: assumptionsText(assumptions) });
  return blocks;
}

/** One line a finding, the most severe first. */
export function rankingBlock(findings: readonly Finding[]): Block {
  if (findings.length === 0) return { type: 'text', text: 'No analyzer applies to this trace.' };
  return {
    type: 'table',
    columns: ['severity', 'analyzer', 'basis', 'summary'],
    codeColumns: [1],
    rows: findings.map(({ severity, analyzer, basis, summary }) => [
      severity,
      analyzer,
      basis,
      summary,
    ]),
  };
}

const ROWS_IN_DETAIL = 20;

/** `block`, with a button for each finding that points to a time. */
function withJumps(block: Block, findings: readonly Finding[], trace: Options): Block {
  const actions = findings.flatMap(({ analyzer, range }): Action[] => {
    if (!range) return [];
    const from = Number(range.start);
    const to = Math.max(from + 1, Number(range.stop));
    const options = { ...trace, from, to, timeBaseOf: range.part };
    return [{ label: `Show ${analyzer} on the timeline`, command: 'trace timeline', options }];
  });
  return block.type === 'text' || block.type === 'table' ? { ...block, actions } : block;
}

/** The ranking with its charts or, `inDetail`, each finding in full. */
export function analysisView(
  { trace, findings, diagnostics }: Analysis,
  inDetail: boolean,
  source: Options = { trace: trace.paths },
): View {
  const charts = findings
    .filter(({ basis, severity }) => basis !== 'projected' || severity !== 'info')
    .flatMap((finding) => finding.charts.map((chart): Block => ({ type: 'chart', ...chart })));
  return [
    ...diagnosticsBlocks(diagnostics),
    { type: 'heading', level: 1, text: describeTrace(trace) },
    ...(inDetail
      ? findings.flatMap((finding) =>
          findingBlocks(finding, ROWS_IN_DETAIL).map((block) =>
            block.type === 'text' && block.text === finding.summary
              ? withJumps(block, [finding], source)
              : block,
          ),
        )
      : [withJumps(rankingBlock(findings), findings, source), ...charts]),
  ];
}

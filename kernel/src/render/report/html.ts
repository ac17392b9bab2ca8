import { readFile } from 'node:fs/promises';
import type { Finding } from '../../../../schemas/finding.js';
import type { Block } from '../../../../schemas/view.js';
import { assetPath } from '../../io/paths.js';
import { escapeHtml } from '../markup.js';
import { withChartsDrawn } from '../view/bundles.js';
import { blocksToHtml } from '../view/html.js';
import { comparisonBlocks } from './comparison.js';
import { diagnosticsBlocks, findingBlocks } from './findings.js';
import { detailedFindings, type Report, reportTitle } from './report.js';

/** The page runs no script and loads nothing, whatever a trace's names hold. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

async function fragment(blocks: readonly Block[]): Promise<string> {
  return blocksToHtml(await withChartsDrawn(blocks));
}

function badge({ severity }: Finding): string {
  return `<span class="badge ${severity}">${severity}</span>`;
}

function rankingHtml(findings: readonly Finding[], detailed: readonly Finding[]): string {
  if (findings.length === 0) return '<p>No analyzer applies to this trace.</p>';
  const rows = findings.map((finding) => {
    const index = detailed.indexOf(finding);
    const title =
      index < 0
        ? escapeHtml(finding.title)
        : `<a href="#finding-${index}">${escapeHtml(finding.title)}</a>`;
    const cells = [badge(finding), title, finding.basis, escapeHtml(finding.summary)];
    return `<tr${index < 0 ? ' class="muted"' : ''}>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`;
  });
  return `<table class="ranking"><thead><tr><th>Severity</th><th>Finding</th><th>Basis</th><th>Summary</th></tr></thead><tbody>${rows.join('\n')}</tbody></table>`;
}

/** The summary and charts, with the metrics and tables folded below them. */
async function findingHtml(finding: Finding, index: number): Promise<string> {
  const [, ...blocks] = findingBlocks(finding);
  const isFolded = ({ type }: Block): boolean => type === 'table' || type === 'heading';
  const folded = blocks.filter(isFolded);
  return [
    `<section id="finding-${index}">`,
    `<h2>${escapeHtml(finding.title)} ${badge(finding)} <small>${escapeHtml(finding.analyzer)}, ${finding.basis}</small></h2>`,
    await fragment(blocks.filter((block) => !isFolded(block))),
    folded.length > 0
      ? `<details><summary>Metrics and tables</summary>${await fragment(folded)}</details>`
      : '',
    '</section>',
  ].join('\n');
}

/** One file with its style and charts inside. */
export async function htmlReport(report: Report): Promise<string> {
  const title = escapeHtml(reportTitle(report));
  const detailed = detailedFindings(report);
  const body = [
    `<h1>${title}</h1>`,
    rankingHtml(report.findings, detailed),
    await fragment(diagnosticsBlocks(report.diagnostics)),
  ];
  if (report.comparison) {
    body.push(
      `<section><h2>Comparison</h2>${await fragment(comparisonBlocks(report.comparison).slice(1))}</section>`,
    );
  }
  for (const [index, finding] of detailed.entries()) body.push(await findingHtml(finding, index));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${title}</title>
<style>${await readFile(assetPath('report/report.css'), 'utf8')}</style>
</head>
<body>
${body.join('\n')}
</body>
</html>
`;
}

import type { Finding } from '../../../schemas/finding.js';
import type { Analyzer } from '../analysis/analyzer.js';
import { escapeParagraph } from '../render/markdown.js';
import { citation, papersFor } from './research.js';
import { STRATEGIES } from './strategies.js';
import { NO_TRACE } from './summary.js';

export interface Section {
  heading: string;
  markdown: string;
}

type Explained = Pick<Analyzer, 'id' | 'title' | 'description'>;

/** A finding that `command` gives, and no analyzer of a trace. */
export type OtherFinding = Explained & { command: string };

const BASES = {
  measured: 'It is measured from the trace alone.',
  estimated: 'It is estimated from the trace and a hardware model.',
  projected: 'It is projected from assumed inputs that the trace does not hold.',
} as const;

function list(lines: readonly string[]): string {
  return lines.map((line) => `- ${line}`).join('\n');
}

function findingText({ severity, summary, assumptions }: Finding): string {
  const assumed = assumptions.map(({ name, value }) => `${name} = ${value}`).join(', ');
  const text = `${severity}: ${escapeParagraph(summary)}`;
  return assumed ? `${text}\n\nIt assumes ${escapeParagraph(assumed)}.` : text;
}

function sectionsOf(
  { id, title, description }: Explained,
  basis: string,
  latest: string,
): Section[] {
  const strategies = STRATEGIES.filter(({ analyzers }) => analyzers.includes(id));
  const sections = [
    {
      heading: title === id ? id : `${title} (${id})`,
      markdown: `${escapeParagraph(description).replace(/[^.?!]$/, '$&.')} ${basis}`.trim(),
    },
    { heading: 'Latest finding', markdown: latest },
    {
      heading: 'Strategies',
      markdown: list(strategies.map(({ slug, description: does }) => `\`${slug}\`: ${does}`)),
    },
    {
      heading: 'Research lineage',
      markdown: list(papersFor(id).map(citation)) || 'No confirmed paper is on record for it.',
    },
  ];
  return sections.filter(({ markdown }) => markdown !== '');
}

/** The first section describes the analyzer. `findings` is null when there is no trace. */
export function explain(analyzer: Analyzer, findings: readonly Finding[] | null): Section[] {
  const finding = findings?.find((each) => each.analyzer === analyzer.id);
  const absence = findings ? 'It failed on this trace.' : `${NO_TRACE}.`;
  return sectionsOf(analyzer, BASES[analyzer.basis], finding ? findingText(finding) : absence);
}

export function explainOther(finding: OtherFinding): Section[] {
  return sectionsOf(finding, `It comes from \`${finding.command}\`.`, '');
}

export function sectionsToMarkdown(sections: readonly Section[]): string {
  return sections
    .map(
      ({ heading, markdown }, index) =>
        `${index ? '##' : '#'} ${escapeParagraph(heading)}\n\n${markdown}\n`,
    )
    .join('\n');
}

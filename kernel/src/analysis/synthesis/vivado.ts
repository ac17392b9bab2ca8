import { stripVTControlCharacters } from 'node:util';
import type { Finding } from '../../../../schemas/finding.js';
import { UserError } from '../../io/errors.js';
import { readWithin } from '../../io/limits.js';
import { relativePath } from '../../io/paths.js';
import { decodeText } from '../../io/text.js';
import { DEFAULT_MAX_ROWS, toFinding } from '../analyze.js';
import { REPORT_KINDS } from './kinds.js';
import { powerOutcome } from './power.js';
import { ReportError } from './report-text.js';
import { timingOutcome } from './timing.js';
import { utilisationOutcome } from './utilisation.js';

const KINDS = [
  {
    ...REPORT_KINDS.timing,
    sign: /^\| Design Timing Summary/m,
    read: timingOutcome,
  },
  {
    ...REPORT_KINDS.power,
    sign: /^Power Report|Total On-Chip Power/m,
    read: powerOutcome,
  },
  {
    ...REPORT_KINDS.utilisation,
    sign: /^Utilization Design Information|Utilization by Hierarchy/m,
    read: utilisationOutcome,
  },
] as const;

/** One Vivado report as a finding. Its kind is told by content; anything else is an error. */
export async function readVivadoReport(file: string, cwd: string): Promise<Finding> {
  const saved = decodeText(await readWithin('vivadoReportBytes', file, cwd)).text;
  const text = stripVTControlCharacters(saved).replace(/\r\n?/g, '\n');
  const kind = KINDS.find(({ sign }) => sign.test(text));
  if (!kind) {
    throw new UserError(
      `${file}: not a Vivado report that pccx reads. Give the text of report_utilization, report_timing_summary or report_power.`,
    );
  }
  try {
    const outcome = kind.read(text);
    const metrics = { report: relativePath(cwd, file), ...outcome.metrics };
    return toFinding(kind, { ...outcome, metrics }, DEFAULT_MAX_ROWS);
  } catch (error) {
    if (!(error instanceof ReportError)) throw error;
    throw new UserError(
      `${file}: cannot be read, as ${error.message}. Check that Vivado wrote the whole report.`,
    );
  }
}

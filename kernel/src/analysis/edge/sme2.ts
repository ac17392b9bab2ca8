import { MICROKERNELS } from '../../../../schemas/edge-tables.js';
import type { DataRow } from '../../../../schemas/finding.js';
import { count } from '../../io/words.js';
import { type Analyzer, unavailable } from '../analyzer.js';
import { topChart } from '../charts.js';

const KERNELS = `(
  SELECT part, source, name, sum(uses) AS uses, contains(lower(name), 'sme2') AS sme2
  FROM ${MICROKERNELS.name} JOIN parts USING (part) GROUP BY ALL)`;

export const sme2Kernels: Analyzer = {
  id: 'sme2_kernels',
  title: 'SME2 kernels',
  description: "Whether the microkernels that XNNPACK chose use Arm's SME2",
  basis: 'measured',
  needs: 'an *_xnntrace.log or *_kernels.csv',
  appliesTo: (trace) => trace.tables.includes(MICROKERNELS.name),

  async run(input) {
    const files = await input.trace.database.rows<DataRow>(`
      SELECT source, count(*) AS kernels, count(*) FILTER (sme2) AS sme2_kernels
      FROM ${KERNELS} GROUP BY part, source ORDER BY part`);
    if (files.length === 0) {
      return unavailable("no microkernel is named; use a runner built with XNNPACK's logging");
    }
    const kernels = await input.table(
      `SELECT source, name AS kernel, uses, sme2 FROM ${KERNELS} ORDER BY sme2 DESC, uses DESC, part, name`,
    );
    const using = files.filter(({ sme2_kernels }) => sme2_kernels !== 0);
    const [first] = using;
    return {
      summary: first
        ? `SME2 is used in ${using.length} of ${count(files.length, 'file')}: ${first.sme2_kernels} of ${count(first.kernels as number, 'microkernel')} in ${first.source}.`
        : `No microkernel in ${count(files.length, 'file')} uses SME2.`,
      metrics: { uses_sme2: using.length > 0 },
      tables: { files, kernels },
      charts: [
        topChart(
          'Microkernels',
          kernels.rows,
          'kernel',
          { field: 'uses', title: 'Times chosen' },
          { field: 'sme2', title: 'SME2' },
        ),
      ],
    };
  },
};

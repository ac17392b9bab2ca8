import { UsageError } from '../../io/errors.js';
import { didYouMean } from '../../io/nearest.js';
import { csvLine } from '../../trace/writers/csv.js';
import { type Report, tablesOf } from './report.js';
import { columnsOf } from './tables.js';

/** One table, whole: CSV has no place to say that rows are missing. */
export function csvReport(report: Report, name: string | undefined): string {
  const tables = tablesOf(report);
  const table = tables.get(name ?? '');
  if (!table) {
    const names = [...tables.keys()];
    const problem = name === undefined ? 'CSV holds one table.' : `There is no table "${name}".`;
    throw new UsageError(
      `${problem}${(name && didYouMean(name, names)) || ` Give --table one of ${names.join(', ')}.`}`,
    );
  }
  const { rows, totalRows } = table;
  if (totalRows > rows.length) {
    throw new UsageError(
      `${name} has ${totalRows} rows. Give --max-rows ${totalRows} to write it.`,
    );
  }
  const columns = columnsOf(rows);
  return [columns, ...rows.map((row) => columns.map((column) => row[column]))]
    .map(csvLine)
    .join('');
}

import path from 'node:path';
import { writeAtomically } from '../../io/atomic.js';
import { relativePath } from '../../io/paths.js';
import { chartToSvg } from '../chart.js';
import { type Report, reportBlocks } from './report.js';

/** Writes each chart of a report as SVG, named by its title, and gives the files' paths. */
export async function writeCharts(report: Report, folder: string, cwd: string): Promise<string[]> {
  const files: string[] = [];
  for (const block of reportBlocks(report)) {
    if (block.type !== 'chart') continue;
    const words = block.title.toLowerCase().match(/[a-z\d]+/g) ?? [];
    const name = [String(files.length + 1).padStart(2, '0'), ...words].join('-').slice(0, 80);
    const file = path.resolve(cwd, folder, `${name}.svg`);
    await writeAtomically(file, await chartToSvg(block.spec));
    files.push(relativePath(cwd, file));
  }
  return files;
}

import path from 'node:path';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { Context } from '../../io/context.js';
import { relativePath } from '../../io/paths.js';
import type { DocCoverage } from '../../rtl/docs/coverage.js';
import { type PortedFile, portProject } from '../../rtl/docs/port.js';
import { emitSite } from '../../site/emit.js';
import { writeScaffold } from '../../site/scaffold.js';
import type { DesignOptions } from '../design-options.js';

export interface PortResult {
  schemaVersion: 1;
  /** The folder of `pccx.toml`. */
  root: string;
  files: PortedFile[];
  slotsAdded: number;
  docsTree: string;
  coverage: DocCoverage;
  diagnostics: Diagnostic[];
}

export async function port(
  options: DesignOptions & { pages: boolean; makefile: boolean },
  context: Context,
): Promise<PortResult> {
  const { root, files, slotsAdded, coverage } = await portProject(options, context);
  const site = await emitSite({ ...options, noHtml: true }, context);
  const scaffold = await writeScaffold(root, options);
  return {
    schemaVersion: 1,
    root: relativePath(context.cwd, root),
    files: [
      ...files,
      ...scaffold.map(({ file, action }) => ({ path: relativePath(context.cwd, file), action })),
    ],
    slotsAdded,
    docsTree: path.posix.join(site.output, 'source'),
    coverage,
    diagnostics: site.diagnostics,
  };
}

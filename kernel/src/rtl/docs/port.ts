/** `docs port`: takes on a codebase by writing files beside its sources, never in them. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { CONFIG_VERSION } from '../../../../schemas/config/config.js';
import { writeAtomically } from '../../io/atomic.js';
import type { Context } from '../../io/context.js';
import { isInside, relativePath } from '../../io/paths.js';
import { CONFIG_FILE, loadProject } from '../../io/project.js';
import { type DocCoverage, coverage } from './coverage.js';
import { ingest, type IngestOptions } from '../ingest.js';
import { DOCSTRINGS_FILE } from './docstrings.js';
import { tomlString } from './edit-toml.js';
import { addSlots } from './slots.js';

export interface PortedFile {
  /** Relative to the working folder. */
  path: string;
  action: 'written' | 'updated' | 'kept';
}

export interface PortedProject {
  /** Absolute. */
  root: string;
  files: PortedFile[];
  slotsAdded: number;
  coverage: DocCoverage;
}

const SOURCE_FOLDER = /^(?:rtl|src|hdl|hw|sources?)$/i;

/**
 * `pccx.toml` is later looked for from the sources upwards, so it must lie above them and within
 * their repository: in the given folder if that is a whole project, else in the working folder.
 */
function chooseRoot(inputs: readonly string[], cwd: string): string {
  const first = inputs[0]!;
  let folder = statSync(first, { throwIfNoEntry: false })?.isDirectory()
    ? first
    : path.dirname(first);
  while (!existsSync(folder) || !inputs.every((each) => isInside(folder, each)))
    folder = path.dirname(folder);
  const isSourceFolder = SOURCE_FOLDER.test(path.basename(folder));
  if (!isSourceFolder && readdirSync(folder).some((name) => SOURCE_FOLDER.test(name)))
    return folder;
  for (let above = folder; isInside(cwd, above); above = path.dirname(above)) {
    if (above === cwd || existsSync(path.join(above, '.git'))) return above;
  }
  return isSourceFolder && !existsSync(path.join(folder, '.git')) ? path.dirname(folder) : folder;
}

function configText(options: IngestOptions, root: string, cwd: string): string {
  const relative = (paths: readonly string[] = []): string[] =>
    paths.map((each) => relativePath(root, path.resolve(cwd, each)));
  const list = (key: string, values: readonly string[] = []): string[] =>
    values.length > 0 ? [`${key} = [${values.map(tomlString).join(', ')}]`] : [];
  return [
    '# Settings for pccx. Paths are relative to this file.',
    `version = ${CONFIG_VERSION}`,
    `title = ${tomlString(path.basename(root) || 'Design')}`,
    ...list('sources', [...relative(options.fileList), ...relative(options.paths)]),
    ...list('includes', relative(options.include)),
    ...list('defines', options.define),
    ...list('top', options.top),
    ...(options.encoding ? [`encoding = ${tomlString(options.encoding)}`] : []),
    '# excludes = ["**/tb/**"]',
    '',
    '[check]',
    '# fail_under = 80',
    '',
  ].join('\n');
}

export async function portProject(
  options: IngestOptions,
  context: Context,
): Promise<PortedProject> {
  const { cwd } = context;
  const given = [...(options.paths ?? []), ...(options.fileList ?? [])];
  // First, so that a wrong path leaves nothing behind.
  let design = await ingest(options, context);
  const project = await loadProject(cwd, given);
  const root = project.configFile
    ? project.root
    : chooseRoot(
        given.map((each) => path.resolve(cwd, each)),
        cwd,
      );
  const configFile = path.join(root, CONFIG_FILE);
  const docstringsFile = path.join(root, DOCSTRINGS_FILE);
  const hadDocstrings = existsSync(docstringsFile);
  if (!project.configFile) {
    await writeAtomically(configFile, configText(options, root, cwd));
    if (hadDocstrings) design = await ingest(options, context);
  }
  const slotsAdded = await addSlots(design, root, cwd);
  const files: PortedFile[] = [
    { path: relativePath(cwd, configFile), action: project.configFile ? 'kept' : 'written' },
    {
      path: relativePath(cwd, docstringsFile),
      action: hadDocstrings ? (slotsAdded > 0 ? 'updated' : 'kept') : 'written',
    },
  ];
  return { root, files, slotsAdded, coverage: coverage(design) };
}

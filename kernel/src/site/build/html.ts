import { readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import type { Language } from '../../../../schemas/config/docs.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { writeAtomically } from '../../io/atomic.js';
import { contentHash } from '../../io/cache.js';
import { UserError } from '../../io/errors.js';
import { SOURCE_FOLDER, WORK_FOLDER } from './folders.js';
import { type Files, readFiles } from './owned-files.js';
import type { Sphinx } from './sphinx.js';

const UNPUBLISHED = /^(\.buildinfo(\.bak)?|objects\.inv|_static\/.*\.map)$/;

export interface HtmlBuild {
  files: Files;
  diagnostics: Diagnostic[];
}

/** Builds `output/source/LANGUAGE`, reusing the last build while the same files make it up. */
export async function buildHtml(
  sphinx: Sphinx,
  output: string,
  language: Language,
  sources: Files,
  onProgress: (share: number) => void,
): Promise<HtmlBuild> {
  const work = path.join(output, WORK_FOLDER, language);
  const stamp = path.join(work, 'complete');
  // Sphinx never removes the output of a page that has gone.
  const outline = contentHash(...[...sources.keys()].sort());
  const canReuse = (await readFile(stamp, 'utf8').catch(() => '')) === outline;
  await rm(canReuse ? stamp : work, { recursive: true, force: true });

  const html = path.join(work, 'html');
  const source = path.join(output, SOURCE_FOLDER, language);
  const { succeeded, problems } = await sphinx.build(
    source,
    html,
    path.join(work, 'doctrees'),
    onProgress,
  );
  if (!succeeded) {
    throw new UserError(
      `Sphinx could not build the "${language}" site; the last good one is unchanged. It said:\n${problems.slice(-12).join('\n')}`,
    );
  }
  await writeAtomically(stamp, outline);
  const diagnostics = problems.map((line): Diagnostic => ({
    severity: 'warning',
    code: 'sphinx',
    file: null,
    line: null,
    message: line.replaceAll(`${output}${path.sep}`, ''),
  }));
  return { files: readFiles(html, (name) => !UNPUBLISHED.test(name)), diagnostics };
}

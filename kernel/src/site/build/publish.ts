import path from 'node:path';
import type { Language } from '../../../../schemas/config/docs.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { writeAtomically } from '../../io/atomic.js';
import type { Context } from '../../io/context.js';
import { withLock } from '../../io/lock.js';
import { sum } from '../../io/totals.js';
import { widgetFiles, WIDGETS_FOLDER } from '../notebooks/widgets.js';
import { HTML_FOLDER, SOURCE_FOLDER, WORK_FOLDER } from './folders.js';
import { buildHtml, type HtmlBuild } from './html.js';
import { type Files, OwnedFiles } from './owned-files.js';
import type { Sphinx } from './sphinx.js';

type ByLanguage<Site = { files: Files }> = ReadonlyMap<Language, Site>;

export interface SiteSources {
  /** A Sphinx project for each language. The site opens in the first. */
  trees: ByLanguage;
  hasNotebooks: boolean;
}

/** Each language's files in a folder of its own under `root`. */
function underFolders(root: string, sites: ByLanguage): { folders: string[]; files: Files } {
  const files: Files = new Map();
  for (const [language, site] of sites)
    for (const [name, content] of site.files) files.set(`${root}/${language}/${name}`, content);
  return { folders: [...sites.keys()].map((language) => `${root}/${language}/`), files };
}

/** Every build has ended before a failure is thrown, so none goes on outside the lock. */
async function buildLanguages(
  sphinx: Sphinx,
  trees: ByLanguage,
  output: string,
  context: Context,
): Promise<ByLanguage<HtmlBuild>> {
  const shares = new Map<Language, number>();
  const builds = [...trees].map(async ([language, { files }]) => {
    const build = await buildHtml(sphinx, output, language, files, (share) => {
      shares.set(language, share);
      context.progress({ label: 'Building HTML', done: sum(shares.values()), total: trees.size });
    });
    return [language, build] as const;
  });
  await Promise.allSettled(builds);
  return new Map(await Promise.all(builds));
}

function replaceHtml(owned: OwnedFiles, builds: ByLanguage, withWidgets: boolean): Promise<number> {
  const { folders, files } = underFolders(HTML_FOLDER, builds);
  const [language] = builds.keys();
  const front = `${language}/index.html`;
  files.set(`${HTML_FOLDER}/.nojekyll`, '');
  files.set(
    `${HTML_FOLDER}/index.html`,
    `<!doctype html>\n<meta http-equiv="refresh" content="0; url=${front}">\n<a href="${front}">${front}</a>\n`,
  );
  for (const [name, content] of withWidgets ? widgetFiles() : [])
    files.set(`${HTML_FOLDER}/${name}`, content);
  return owned.replace([...folders, `${HTML_FOLDER}/${WIDGETS_FOLDER}/`], files);
}

/**
 * Writes the sources and, given a Sphinx, the HTML, which is replaced only once every language has built.
 * @returns Sphinx's warnings.
 */
export function publish(
  { trees, hasNotebooks }: SiteSources,
  output: string,
  sphinx: Sphinx | undefined,
  context: Context,
): Promise<Diagnostic[]> {
  return withLock(path.join(output, WORK_FOLDER, 'site'), context, async () => {
    await writeAtomically(path.join(output, WORK_FOLDER, '.gitignore'), '*\n');
    const owned = new OwnedFiles(output, context.cwd);
    const { folders, files } = underFolders(SOURCE_FOLDER, trees);
    await owned.replace(folders, files);
    if (!sphinx) return [];
    const builds = await buildLanguages(sphinx, trees, output, context);
    await replaceHtml(owned, builds, hasNotebooks);
    return [...builds.values()].flatMap(({ diagnostics }) => diagnostics);
  });
}

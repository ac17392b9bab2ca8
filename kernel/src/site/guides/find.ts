import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { glob } from 'tinyglobby';
import type { Language } from '../../../../schemas/config/docs.js';
import type { NotebookFile } from '../../../../schemas/notebook.js';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { isInside, relativePath } from '../../io/paths.js';
import { readText } from '../../io/text.js';
import { loadNotebook } from '../notebooks/load.js';
import { slug, UniqueNames } from '../paths.js';
import type { SiteSettings } from '../settings.js';

/** A Markdown page or a notebook of the user's own. */
export interface Guide {
  /** Absolute. */
  file: string;
  /** Its path in the site, without an extension. */
  page: string;
  isReadme: boolean;
  /** Markdown by language, where `NAME.ko.md` beside `NAME.md` is its Korean text; or a notebook. */
  content: Record<Language, string> | NotebookFile;
}

export const MAX_GUIDE_BYTES = 2 * 1024 * 1024;

const EXTENSIONS = { pages: '.md', notebooks: '.ipynb' };

export function koreanTwin(file: string): string {
  return file.replace(/\.md$/i, '.ko$&');
}

async function findReadme({ home, project }: SiteSettings): Promise<string | undefined> {
  const named = project.config.docs?.readme;
  if (named !== undefined) return named === false ? undefined : path.resolve(home, named);
  const name = (await readdir(home).catch(() => [])).find((entry) => /^readme\.md$/i.test(entry));
  return name && path.join(home, name);
}

async function matchPages(
  key: 'pages' | 'notebooks',
  pattern: string,
  { home, project, cwd }: SiteSettings,
  output: string,
): Promise<string[]> {
  const literal = path.resolve(home, pattern);
  if ((await stat(literal).catch(() => undefined))?.isFile()) return [literal];
  const matches = await glob(pattern, {
    cwd: home,
    absolute: true,
    ignore: ['**/node_modules/**'],
    followSymbolicLinks: false,
  });
  const files = matches
    .map((file) => path.resolve(file))
    .filter(
      (file) => EXTENSIONS[key] === path.extname(file).toLowerCase() && !isInside(output, file),
    );
  if (files.length === 0) {
    throw new UserError(
      `${relativePath(cwd, project.configFile ?? '.')}: docs.${key}: "${pattern}" matches no ${EXTENSIONS[key]} file. Mend or remove it.`,
    );
  }
  return files.sort();
}

async function readGuide(file: string, { cwd, project }: SiteSettings): Promise<string> {
  if ((await stat(file)).size > MAX_GUIDE_BYTES) {
    throw new UserError(
      `${relativePath(cwd, file)}: larger than the 2 MiB limit for a page. Split it, or leave it out in pccx.toml.`,
    );
  }
  return (await readText(file, project.config.encoding)).text;
}

/** The README, then the pages and notebooks that `pccx.toml` lists, in its order. `output` is never searched. */
export async function findGuides(
  settings: SiteSettings,
  output: string,
  execute: boolean,
  context: Context,
): Promise<Guide[]> {
  const readme = await findReadme(settings);
  const files = new Set(readme ? [readme] : []);
  for (const pattern of settings.project.config.docs?.pages ?? []) {
    for (const file of await matchPages('pages', pattern, settings, output)) files.add(file);
  }
  for (const file of files) if (koreanTwin(file) !== file) files.delete(koreanTwin(file));

  const names = new UniqueNames();
  const guides: Guide[] = [];
  for (const file of files) {
    const en = await readGuide(file, settings);
    const ko = existsSync(koreanTwin(file)) ? await readGuide(koreanTwin(file), settings) : en;
    const page = names.claim(file === readme ? 'readme' : `guides/${slug(path.parse(file).name)}`);
    guides.push({ file, page, isReadme: file === readme, content: { en, ko } });
  }
  for (const pattern of settings.project.config.docs?.notebooks ?? []) {
    for (const file of await matchPages('notebooks', pattern, settings, output)) {
      if (guides.some((guide) => guide.file === file)) continue;
      const page = names.claim(`notebooks/${slug(path.parse(file).name)}`);
      guides.push({
        file,
        page,
        isReadme: false,
        content: await loadNotebook(file, { execute }, context),
      });
    }
  }
  return guides;
}

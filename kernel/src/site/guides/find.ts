import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { glob } from 'tinyglobby';
import type { Language } from '../../../../schemas/config/docs.js';
import { UserError } from '../../io/errors.js';
import { isInside, relativePath } from '../../io/paths.js';
import { readText } from '../../io/text.js';
import { slug, UniqueNames } from '../paths.js';
import type { SiteSettings } from '../settings.js';

/** A Markdown page of the user's own. */
export interface Guide {
  /** Absolute. */
  file: string;
  /** Its path in the site, without an extension. */
  page: string;
  isReadme: boolean;
  /** `NAME.ko.md` beside `NAME.md` is its Korean text. */
  texts: Record<Language, string>;
}

export const MAX_GUIDE_BYTES = 2 * 1024 * 1024;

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
    .filter((file) => /\.md$/i.test(file) && !isInside(output, file));
  if (files.length === 0) {
    throw new UserError(
      `${relativePath(cwd, project.configFile ?? '.')}: docs.pages: "${pattern}" matches no Markdown file. Mend or remove it.`,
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

/** The README, then the pages that `pccx.toml` lists, in its order. `output` is never searched. */
export async function findGuides(settings: SiteSettings, output: string): Promise<Guide[]> {
  const readme = await findReadme(settings);
  const files = new Set(readme ? [readme] : []);
  for (const pattern of settings.project.config.docs?.pages ?? []) {
    for (const file of await matchPages(pattern, settings, output)) files.add(file);
  }
  for (const file of files) if (koreanTwin(file) !== file) files.delete(koreanTwin(file));

  const names = new UniqueNames();
  const guides: Guide[] = [];
  for (const file of files) {
    const en = await readGuide(file, settings);
    const ko = existsSync(koreanTwin(file)) ? await readGuide(koreanTwin(file), settings) : en;
    const page = names.claim(file === readme ? 'readme' : `guides/${slug(path.parse(file).name)}`);
    guides.push({ file, page, isReadme: file === readme, texts: { en, ko } });
  }
  return guides;
}

import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { glob } from 'tinyglobby';
import type { Language } from '../../../../schemas/config/docs.js';
import type { NotebookFile } from '../../../../schemas/notebook.js';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { isInside, relativePath } from '../../io/paths.js';
import { formatBytes } from '../../io/sizes.js';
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
  /** The caption that it stands under in the sidebar, where the user gave one. */
  section?: string | undefined;
  /** Markdown by language, where `NAME.ko.md` beside `NAME.md` is its Korean text; or a notebook. */
  content: Record<Language, string> | NotebookFile;
}

const MAX_GUIDE_BYTES = 2 * 1024 * 1024;

const EXTENSIONS = { pages: '.md', notebooks: '.ipynb' };
type Key = keyof typeof EXTENSIONS;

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
  key: Key,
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
      `${relativePath(cwd, file)}: larger than the ${formatBytes(MAX_GUIDE_BYTES)} limit for a page. Split it, or leave it out in pccx.toml.`,
    );
  }
  return (await readText(file, project.config.encoding)).text;
}

/** Each listed file once, in order, with the caption of its section. `output` is never searched. */
async function listedFiles(
  settings: SiteSettings,
  output: string,
): Promise<Map<string, { key: Key; section: string | undefined }>> {
  const { sections = [], pages, notebooks } = settings.project.config.docs ?? {};
  const files = new Map<string, { key: Key; section: string | undefined }>();
  for (const listing of [...sections, { title: undefined, pages, notebooks }]) {
    for (const key of ['pages', 'notebooks'] as const) {
      for (const pattern of listing[key] ?? []) {
        for (const file of await matchPages(key, pattern, settings, output))
          if (!files.has(file)) files.set(file, { key, section: listing.title });
      }
    }
  }
  return files;
}

/** The README, then the pages and notebooks that `pccx.toml` lists, in its order. */
export async function findGuides(
  settings: SiteSettings,
  output: string,
  execute: boolean,
  context: Context,
): Promise<Guide[]> {
  const readme = await findReadme(settings);
  const files = await listedFiles(settings, output);
  const twins = new Set(
    [readme ?? '', ...files.keys()].filter((file) => koreanTwin(file) !== file).map(koreanTwin),
  );
  const readBoth = async (file: string): Promise<Record<Language, string>> => {
    const en = await readGuide(file, settings);
    return {
      en,
      ko: existsSync(koreanTwin(file)) ? await readGuide(koreanTwin(file), settings) : en,
    };
  };

  const guides: Guide[] = [];
  if (readme) {
    const page = settings.hasDesign ? 'readme' : 'index';
    guides.push({ file: readme, page, isReadme: true, content: await readBoth(readme) });
  }
  const names = new UniqueNames();
  for (const [file, { key, section }] of files) {
    if (file === readme || twins.has(file)) continue;
    const folder = key === 'pages' ? 'guides' : 'notebooks';
    guides.push({
      file,
      page: names.claim(`${folder}/${slug(path.parse(file).name)}`),
      isReadme: false,
      section,
      content: await (key === 'pages' ? readBoth(file) : loadNotebook(file, { execute }, context)),
    });
  }
  return guides;
}

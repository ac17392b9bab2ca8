import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Context } from '../../io/context.js';
import { relativePath } from '../../io/paths.js';
import { type Files, OwnedFiles } from '../build/owned-files.js';
import { en } from '../catalogues/en.js';
import { addPieces, headingAnchor, imageFile, titleOf } from '../guides/assemble.js';
import type { Piece } from '../guides/markdown.js';
import type { LinkResolver } from '../guides/sanitise.js';
import { Page } from '../page.js';
import { slug } from '../paths.js';
import { loadNotebook } from './load.js';
import { notebookPieces } from './pieces.js';

export interface ExportOptions {
  notebook: string;
  output: string;
  execute: boolean;
  folder: string | undefined;
}

export interface ExportResult {
  schemaVersion: 1;
  page: string;
  assets: string[];
}

/** A page on its own has no neighbours to link to, and Sphinx would not copy a picture named in HTML. */
function standaloneResolver(pieces: Piece[], folder: string): LinkResolver {
  return {
    link: (target) => {
      const anchor = target.startsWith('#') && headingAnchor(pieces, target);
      return anchor ? `#${encodeURIComponent(anchor)}` : undefined;
    },
    image: (source) => {
      const file = imageFile(path.resolve(folder, source), [folder]);
      const type = path
        .extname(file ?? '')
        .slice(1)
        .toLowerCase()
        .replace('jpg', 'jpeg')
        .replace('svg', 'svg+xml');
      return file && `data:image/${type};base64,${readFileSync(file).toString('base64')}`;
    },
  };
}

/** Writes `NAME.md` and `NAME_files/`, which any Sphinx project with myst-parser can take as they are. */
export async function exportNotebook(
  options: ExportOptions,
  context: Context,
): Promise<ExportResult> {
  const file = path.resolve(context.cwd, options.notebook);
  const folder = path.resolve(context.cwd, options.folder ?? path.dirname(file));
  const output = path.resolve(context.cwd, options.output);
  const { name } = path.parse(file);
  const notebook = await loadNotebook(file, { execute: options.execute, folder }, context);

  const pieces = notebookPieces(notebook, { words: en, withWidgets: false });
  // Docutils drops the spaces from a picture's path.
  const assets = `${slug(name)}_files/`;
  const page = new Page(name, titleOf(pieces)?.text ?? name, assets);
  addPieces(page, pieces, standaloneResolver(pieces, folder));
  const files: Files = new Map([[`${name}.md`, page.toMyst()], ...page.figures]);
  await new OwnedFiles(output, context.cwd).replace([assets], files);

  const inOutput = (each: string): string => relativePath(context.cwd, path.join(output, each));
  return {
    schemaVersion: 1,
    page: inOutput(`${name}.md`),
    assets: [...page.figures.keys()].map(inOutput),
  };
}

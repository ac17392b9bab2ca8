import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { Design } from '../../../schemas/design.js';
import { relativePath } from '../io/paths.js';
import { decodeText } from '../io/text.js';
import { escapeHtml } from '../render/markup.js';
import { unitsOf } from '../rtl/units.js';
import { addressFrom, slug, UniqueNames } from './paths.js';
import type { SiteSettings } from './settings.js';

/** A listing of a larger file would only stall the browser. */
const MAX_LISTED_LINES = 50_000;
const COMMENT_OR_STRING = /(\/\/[^\n]*|\/\*[^]*?(?:\*\/|$))|"(?:\\.|[^"\\\n])*"/g;

function listingLines(text: string): string[] {
  let html = '';
  let position = 0;
  for (const { 1: comment, index } of text.matchAll(COMMENT_OR_STRING)) {
    if (comment === undefined) continue;
    html += `${escapeHtml(text.slice(position, index))}<i>${escapeHtml(comment).replaceAll('\n', '</i>\n<i>')}</i>`;
    position = index + comment.length;
  }
  return (html + escapeHtml(text.slice(position))).split('\n');
}

/** How a site names source files and links to their lines: at `source_url`, or in listings of its own. */
export class SourceLinks {
  /** Paths in the site, by the design's path for the file. */
  private readonly listings = new Map<string, string>();
  private readonly template: string | undefined;

  constructor(
    private readonly design: Design,
    private readonly settings: SiteSettings,
  ) {
    const { source_url, source_listings = true } = settings.project.config.docs ?? {};
    this.template = source_url;
    if (source_url !== undefined || !source_listings) return;
    const names = new UniqueNames();
    const linked = new Set(unitsOf(design).map(({ file }) => file));
    for (const { path: file, lines } of design.files) {
      if (!linked.has(file) || lines > MAX_LISTED_LINES) continue;
      this.listings.set(
        file,
        `${names.claim(`source/${this.label(file).split('/').map(slug).join('/')}`)}.html`,
      );
    }
  }

  private fromHome(file: string): string {
    return relativePath(this.settings.home, path.resolve(this.settings.cwd, file));
  }

  /** The path from the project's home. Nothing above that folder is published. */
  label(file: string): string {
    const relative = this.fromHome(file);
    return relative.startsWith('../')
      ? relative
          .split('/')
          .filter((part) => part !== '..')
          .slice(-3)
          .join('/')
      : relative;
  }

  address(fromPage: string, file: string, line?: number): string | undefined {
    if (this.template === undefined) {
      const listing = this.listings.get(file);
      return listing && addressFrom(fromPage, listing, line === undefined ? undefined : `L${line}`);
    }
    const encoded = this.fromHome(file).split('/').map(encodeURIComponent);
    return this.template
      .replaceAll('{file}', encoded.join('/'))
      .replaceAll('{line}', String(line ?? 1));
  }

  /** Plain pages, which Sphinx only copies. */
  async listingPages(): Promise<Map<string, string>> {
    const pages = new Map<string, string>();
    for (const { path: file, encoding } of this.design.files) {
      const page = this.listings.get(file);
      if (!page) continue;
      const { text } = decodeText(await readFile(path.resolve(this.settings.cwd, file)), encoding);
      const lines = listingLines(text.replace(/\r\n?/g, '\n').replace(/\n$/, ''));
      const label = escapeHtml(this.label(file));
      pages.set(
        page,
        [
          '<!doctype html>',
          '<meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">',
          `<title>${label}</title><link rel="stylesheet" href="${addressFrom(page, '_static/source.css')}">`,
          `<header><a href="${addressFrom(page, 'index.html')}">${escapeHtml(this.settings.title)}</a> / ${label}</header>`,
          `<pre>${lines.map((line, position) => `<span id="L${position + 1}">${line}</span>`).join('\n')}</pre>\n`,
        ].join('\n'),
      );
    }
    return pages;
  }
}

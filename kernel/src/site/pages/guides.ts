import { readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { contentHash } from '../../io/cache.js';
import { isInside } from '../../io/paths.js';
import { type Guide, koreanTwin } from '../guides/find.js';
import { cutMarkdown, type Piece } from '../guides/markdown.js';
import { type LinkResolver, sanitise } from '../guides/sanitise.js';
import { type Content, markup } from '../html.js';
import { Page } from '../page.js';
import { addressFrom, slug } from '../paths.js';
import type { Site } from '../site.js';

const IMAGE = /\.(png|jpe?g|gif|svg|webp)$/i;
/** Keeps a guide's anchors apart from those that Sphinx makes. */
const ANCHOR_PREFIX = 'h-';

interface CutGuide extends Guide {
  pieces: Piece[];
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The user's Markdown pages in one language, with links between them and their pictures resolved. */
export class GuidePages {
  /** Pictures to publish, by path in the site. */
  readonly images = new Map<string, Buffer>();
  private readonly guides: CutGuide[];

  constructor(
    private readonly site: Site,
    guides: Guide[],
  ) {
    this.guides = guides.map((guide) => ({
      ...guide,
      pieces: cutMarkdown(guide.texts[site.language]),
    }));
  }

  /** The README's first paragraph, for the overview. */
  lead(): Content {
    const readme = this.guides.find(({ isReadme }) => isReadme);
    const opening = readme?.pieces
      .slice(0, 6)
      .find((piece) => piece.type === 'html' && piece.isParagraph);
    return (
      readme && opening?.type === 'html' && sanitise(opening.html, this.resolver(readme, 'index'))
    );
  }

  pages(): Page[] {
    return this.guides.filter(({ pieces }) => pieces.length > 0).map((guide) => this.page(guide));
  }

  private page(guide: CutGuide): Page {
    const first = guide.pieces.find((piece) => piece.type === 'heading');
    const title = first?.level === 1 ? first : undefined;
    const page = new Page(
      guide.page,
      guide.isReadme ? this.site.words.readme : (title?.text ?? path.parse(guide.file).name),
    );
    const resolver = this.resolver(guide, guide.page);
    // Sphinx wants levels without gaps, so each heading stands one below the last larger one.
    let outline: number[] = [];
    let html = '';
    const flush = (): void => {
      page.add(sanitise(html, resolver));
      html = '';
    };
    for (const piece of guide.pieces) {
      if (piece.type === 'html') {
        html += piece.html;
        continue;
      }
      flush();
      if (piece.type === 'code') {
        page.addCode(piece.text, piece.language);
        continue;
      }
      if (piece !== title) {
        outline = [...outline.filter((level) => level < piece.level), piece.level];
        page.heading(piece.text, Math.min(6, outline.length + 1));
      }
      page.add(markup`<span id="${ANCHOR_PREFIX}${piece.anchor}"></span>`);
    }
    flush();
    return page;
  }

  private resolver(guide: Guide, from: string): LinkResolver {
    const fileOf = (target: string): string => {
      const plain = decode(target.replace(/[?#].*/, ''));
      if (plain === '') return guide.file;
      return plain.startsWith('/')
        ? path.join(this.site.settings.home, plain)
        : path.resolve(path.dirname(guide.file), plain);
    };
    return {
      link: (target) =>
        /^[a-z][\w+.-]*:/i.test(target)
          ? undefined
          : this.linkTo(fileOf(target), decode(target.split('#')[1] ?? ''), from),
      image: (source) => this.publishImage(fileOf(source), guide, from),
    };
  }

  private linkTo(file: string, anchor: string, from: string): string | undefined {
    const guide = this.guides.find(
      (each) => each.pieces.length > 0 && [each.file, koreanTwin(each.file)].includes(file),
    );
    if (guide) {
      const exists = guide.pieces.some(
        (piece) => piece.type === 'heading' && piece.anchor === anchor,
      );
      return addressFrom(from, `${guide.page}.html`, exists ? ANCHOR_PREFIX + anchor : undefined);
    }
    const { design, settings, sources } = this.site;
    const unit = [...design.modules, ...design.interfaces, ...design.packages].find(
      (each) => path.resolve(settings.cwd, each.file) === file,
    );
    if (unit) return addressFrom(from, `${this.site.pageOf(unit)}.html`);
    return isInside(settings.home, file) ? sources.address(from, file) : undefined;
  }

  /** Only pictures inside the project are published, wherever a path or a link points. */
  private publishImage(file: string, guide: Guide, from: string): string | undefined {
    try {
      const folders = [this.site.settings.home, path.dirname(guide.file)].map((folder) =>
        realpathSync(folder),
      );
      const real = realpathSync(file);
      if (!IMAGE.test(real) || !folders.some((folder) => isInside(folder, real))) return undefined;
      const bytes = readFileSync(real);
      const { name, ext } = path.parse(real);
      const copy = `images/${slug(name)}-${contentHash(bytes).slice(0, 8)}${ext.toLowerCase()}`;
      this.images.set(copy, bytes);
      return addressFrom(from, copy);
    } catch {
      return undefined;
    }
  }
}

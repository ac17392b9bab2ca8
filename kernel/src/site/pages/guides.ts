import { readFileSync } from 'node:fs';
import path from 'node:path';
import { contentHash } from '../../io/cache.js';
import { groupBy } from '../../io/groups.js';
import { isInside } from '../../io/paths.js';
import { unitsOf } from '../../rtl/units.js';
import { addPieces, headingAnchor, imageFile, titleOf } from '../guides/assemble.js';
import { type Guide, koreanTwin } from '../guides/find.js';
import { cutMarkdown, type Piece } from '../guides/markdown.js';
import { decodeAddress, type LinkResolver, sanitise } from '../guides/sanitise.js';
import { type Content, markup } from '../html.js';
import { type Chapter, chapter } from '../navigation.js';
import { notebookPieces } from '../notebooks/pieces.js';
import { WIDGETS_FOLDER } from '../notebooks/widgets.js';
import { Page } from '../page.js';
import { addressFrom, slug } from '../paths.js';
import type { Site } from '../site.js';

interface CutGuide extends Guide {
  pieces: Piece[];
}

/** The user's Markdown pages and notebooks in one language, with links between them and their pictures resolved. */
export class GuidePages {
  /** Pictures to publish, by path in the site. */
  readonly images = new Map<string, Buffer>();
  private readonly guides: CutGuide[];

  constructor(
    private readonly site: Site,
    guides: Guide[],
  ) {
    this.guides = guides
      .map((guide) => ({
        ...guide,
        pieces:
          'cells' in guide.content
            ? notebookPieces(guide.content, { words: site.words, withWidgets: true })
            : cutMarkdown(guide.content[site.language]),
      }))
      .filter(({ pieces }) => pieces.length > 0);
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

  readme(): Page | undefined {
    const readme = this.guides.find(({ isReadme }) => isReadme);
    return readme && this.page(readme);
  }

  /** The other pages, under the captions of their sections. */
  chapters(): Chapter[] {
    const others = this.guides.filter(({ isReadme }) => !isReadme);
    return [...groupBy(others, ({ section }) => section ?? this.site.words.guides)].map(
      ([caption, guides]) =>
        chapter(
          caption,
          guides.map((guide) => this.page(guide)),
        ),
    );
  }

  private page(guide: CutGuide): Page {
    const { settings, words } = this.site;
    const readmeTitle = settings.hasDesign ? words.readme : settings.title;
    const ownTitle = titleOf(guide.pieces)?.text ?? path.parse(guide.file).name;
    const page = new Page(guide.page, guide.isReadme ? readmeTitle : ownTitle);
    addPieces(page, guide.pieces, this.resolver(guide, guide.page));
    if ('cells' in guide.content)
      page.add(
        markup`<script defer src="../${addressFrom(page.path, `${WIDGETS_FOLDER}/pccx-widgets.js`)}"></script>`,
      );
    return page;
  }

  private resolver(guide: Guide, from: string): LinkResolver {
    const fileOf = (target: string): string => {
      const plain = decodeAddress(target.replace(/[?#].*/, ''));
      if (plain === '') return guide.file;
      return plain.startsWith('/')
        ? path.join(this.site.settings.home, plain)
        : path.resolve(path.dirname(guide.file), plain);
    };
    return {
      link: (target) =>
        /^[a-z][\w+.-]*:/i.test(target) ? undefined : this.linkTo(fileOf(target), target, from),
      image: (source) => this.publishImage(fileOf(source), guide, from),
    };
  }

  private linkTo(file: string, target: string, from: string): string | undefined {
    const guide = this.guides.find((each) => [each.file, koreanTwin(each.file)].includes(file));
    if (guide) return addressFrom(from, `${guide.page}.html`, headingAnchor(guide.pieces, target));
    const { design, settings, sources } = this.site;
    const unit = unitsOf(design).find((each) => path.resolve(settings.cwd, each.file) === file);
    if (unit) return addressFrom(from, `${this.site.pageOf(unit)}.html`);
    return isInside(settings.home, file) ? sources.address(from, file) : undefined;
  }

  private publishImage(file: string, guide: Guide, from: string): string | undefined {
    const real = imageFile(file, [this.site.settings.home, path.dirname(guide.file)]);
    if (!real) return undefined;
    const bytes = readFileSync(real);
    const { name, ext } = path.parse(real);
    const copy = `images/${slug(name)}-${contentHash(bytes).slice(0, 8)}${ext.toLowerCase()}`;
    this.images.set(copy, bytes);
    return addressFrom(from, copy);
  }
}

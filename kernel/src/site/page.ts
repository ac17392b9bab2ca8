import path from 'node:path';
import { codeBlock, escapeMarkdown } from '../render/markdown.js';
import { hasOwnWidth, viewBoxWidth } from '../render/svg-size.js';
import { type Content, isEmpty, markup, toHtml } from './html.js';
import { addressFrom, slug, UniqueNames } from './paths.js';

/** What search can find: a dotted name, its kind in the site's language, the page and the anchor. */
export type SearchEntry = [name: string, kind: string, page: string, anchor: string];

/**
 * One MyST page. Headings are Markdown, so that Sphinx builds the outline; everything else is ready
 * HTML, which Sphinx passes through many times faster than it parses tables.
 */
export class Page {
  readonly searchEntries: SearchEntry[] = [];
  /** Pictures that the page includes, by path from the root of the sources. */
  readonly figures = new Map<string, string | Buffer>();
  private readonly figureNames = new UniqueNames();
  private readonly blocks: string[] = [];
  private pendingHtml: string[] = [];
  private pendingHeadings: { level: number; text: string }[] = [];

  /** `path` is from the root of the site, without an extension. */
  constructor(
    readonly path: string,
    readonly title: string,
    private readonly figurePrefix: string = `figures/${path}.`,
  ) {
    this.blocks.push(`# ${escapeMarkdown(title)}`);
  }

  /** The address of another page, or of a place on it. */
  addressOf(page: string, anchor?: string): string {
    return addressFrom(this.path, `${page}.html`, anchor);
  }

  /** Starts a section. It appears only if something is added to it. */
  heading(text: string, level: number = 2): this {
    this.pendingHeadings = [
      ...this.pendingHeadings.filter((heading) => heading.level < level),
      { level, text },
    ];
    return this;
  }

  add(...contents: Content[]): this {
    for (const content of contents.filter((each) => !isEmpty(each))) {
      if (this.pendingHeadings.length > 0) this.flush();
      this.pendingHtml.push(toHtml(content));
    }
    return this;
  }

  /** An inline SVG. It is kept as a file of its own, named after the page and `name`. */
  addFigure(name: string, svg: string, caption?: Content): this {
    const file = `${this.figurePrefix}${this.figureNames.claim(slug(name))}.svg`;
    this.figures.set(file, svg);
    const width = viewBoxWidth(svg);
    this.add(
      markup`<figure class="pccx-figure"><div class="pccx-canvas" style="--figure-width:${width}px">`,
    );
    this.addDirective('{raw} html', `:class: no-search\n:file: ${this.addressOfFile(file)}`);
    return this.add(
      markup`</div>${!isEmpty(caption) && markup`<figcaption>${caption}</figcaption>`}</figure>`,
    );
  }

  /** A picture from elsewhere. As an image, an SVG runs no script. */
  addImage(bytes: Buffer, extension: string, alt: string, shownWidth?: number): this {
    const file = `${this.figurePrefix}${this.figureNames.claim('output')}.${extension}`;
    this.figures.set(file, bytes);
    const svg = extension === 'svg' ? bytes.toString() : '';
    const width = shownWidth ?? (hasOwnWidth(svg) ? 0 : viewBoxWidth(svg));
    const options = [`:alt: ${JSON.stringify(alt)}`, ...(width ? [`:width: ${width}px`] : [])];
    return this.addDirective(`{image} ${this.addressOfFile(file)}`, options.join('\n'));
  }

  /** `language` must be the name of a Pygments lexer. */
  addCode(text: string, language: string): this {
    return this.addDirective(language, text.replace(/\n$/, ''));
  }

  /** Places pages beneath this one, which gives them their previous and next links. */
  addChildren(pages: readonly string[]): this {
    this.pendingHeadings = [];
    return pages.length > 0
      ? this.addDirective(
          '{toctree}',
          [':hidden:', '', ...pages.map((page) => `/${page}`)].join('\n'),
        )
      : this;
  }

  /** Makes something findable by name. Without an anchor it stands for the whole page. */
  index(name: string, kind: string, anchor: string = ''): void {
    this.searchEntries.push([name, kind, this.path, anchor]);
  }

  toMyst(): string {
    this.pendingHeadings = [];
    this.flush();
    return `${this.blocks.join('\n\n')}\n`;
  }

  private addressOfFile(file: string): string {
    return path.posix.relative(path.posix.dirname(this.path), file);
  }

  private addDirective(opening: string, body: string): this {
    this.flush();
    this.blocks.push(codeBlock(body, opening));
    return this;
  }

  private flush(): void {
    // The empty first line keeps content that starts with `:` or `---` from being read as options.
    if (this.pendingHtml.length > 0)
      this.blocks.push(codeBlock(`\n${this.pendingHtml.join('\n')}`, '{raw} html'));
    for (const { level, text } of this.pendingHeadings)
      this.blocks.push(`${'#'.repeat(level)} ${escapeMarkdown(text)}`);
    this.pendingHtml = [];
    this.pendingHeadings = [];
  }
}

import GithubSlugger from 'github-slugger';
import createMarkdown, { type MarkdownIt, type Token } from 'markdown-it';
import { withoutFrontMatter } from '../../io/words.js';
import type { Content } from '../html.js';
import { markFormulas } from './formulas.js';

/** A guide, cut at what Sphinx must see for itself: headings, and code that it can highlight. */
export type Piece =
  | { type: 'heading'; text: string; level: number; anchor: string }
  | { type: 'code'; text: string; language: string }
  /** Not yet sanitised. */
  | { type: 'html'; html: string; isParagraph: boolean }
  | { type: 'markup'; content: Content }
  | { type: 'image'; bytes: Buffer; extension: string; alt: string; width?: number };

function gitHubMarkdown(): MarkdownIt {
  const markdown = createMarkdown({ html: true, linkify: true });
  markdown.linkify.set({ fuzzyLink: false });
  return markdown;
}

const guideMarkdown = gitHubMarkdown();
const cellMarkdown = gitHubMarkdown().use(markFormulas);
// An attachment may be an SVG. The sanitiser lets it stand only as an image, where it runs nothing.
cellMarkdown.validateLink = (address) =>
  address.startsWith('data:image/svg+xml;') || guideMarkdown.validateLink(address);

/** Sphinx warns of a language that Pygments does not know; any other is set as plain text. */
const LEXERS = new Set(
  'bash c cmake console cpp diff ini javascript json make makefile python rust scala sh shell sql sv systemverilog tcl toml typescript verilog vhdl yaml'.split(
    ' ',
  ),
);

export function lexerFor(language: string): string | undefined {
  const name = language.trim().toLowerCase();
  return LEXERS.has(name) ? name : undefined;
}

/** A notebook's Markdown as HTML that is not yet sanitised. */
export function cellToHtml(text: string): string {
  return cellMarkdown.render(text);
}

function plainText(tokens: Token[]): string {
  const texts = tokens
    .flatMap(({ children }) => children ?? [])
    .filter(({ type }) => ['text', 'code_inline', 'formula'].includes(type));
  return texts
    .map(({ content }) => content)
    .join('')
    .trim();
}

function topLevelBlocks(tokens: Token[]): Token[][] {
  const blocks: Token[][] = [];
  for (const token of tokens) {
    if (token.level === 0 && token.nesting >= 0) blocks.push([]);
    blocks.at(-1)?.push(token);
  }
  return blocks;
}

/** Reads Markdown as GitHub does, so MyST directives and roles in it are only text. */
export function cutMarkdown(text: string): Piece[] {
  return cut(withoutFrontMatter(text), guideMarkdown, new GithubSlugger());
}

/** The same with formulas. One notebook's cells share `slugger`, so that no anchor stands twice. */
export function cutCell(text: string, slugger: GithubSlugger): Piece[] {
  return cut(text, cellMarkdown, slugger);
}

function cut(text: string, markdown: MarkdownIt, slugger: GithubSlugger): Piece[] {
  // Code inside an open `<details>` must stay in the same piece of HTML.
  let openDetails = 0;
  return topLevelBlocks(markdown.parse(text, {})).map((tokens): Piece => {
    const { type = '', tag = '', info = '', content = '' } = tokens[0] ?? {};
    const language = lexerFor(info);
    if (type === 'html_block')
      openDetails += content.split('<details').length - content.split('</details').length;
    if (type === 'heading_open' && openDetails <= 0 && plainText(tokens) !== '') {
      const title = plainText(tokens);
      return {
        type: 'heading',
        text: title,
        level: Number(tag.slice(1)),
        anchor: slugger.slug(title),
      };
    }
    if (type === 'fence' && openDetails <= 0 && language && content.trim() !== '')
      return { type: 'code', text: content, language };
    // A row of badges or a picture is not a paragraph of prose.
    const isParagraph =
      type === 'paragraph_open' &&
      plainText(tokens).length > 20 &&
      !tokens[1]?.children?.some((child) => child.type === 'image');
    return {
      type: 'html',
      html: markdown.renderer.render(tokens, markdown.options, {}),
      isParagraph,
    };
  });
}

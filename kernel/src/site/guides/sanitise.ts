import sanitizeHtml, { type Attributes, type IOptions, type Tag } from 'sanitize-html';
import { Markup, markup } from '../html.js';
import { FORMULA_TAG } from './formulas.js';

export interface LinkResolver {
  /** Where a link should lead in the site; undefined leaves only its text. */
  link: (target: string) => string | undefined;
  /** The site's copy of a local picture. */
  image: (source: string) => string | undefined;
}

/** As deep as browsers nest elements. */
const MAX_HTML_DEPTH = 512;
const STYLES =
  'background-color border border-left border-radius color font-family font-size font-weight line-height margin margin-left max-height max-width opacity overflow overflow-x padding padding-left text-align white-space'.split(
    ' ',
  );
/** No function but a colour, so a style cannot load anything. */
const PLAIN_VALUE = /^(?:[\w #%.,-]|\(\d[\d ,.]*\))+$/;
const REMOTE_ADDRESS = /^(https?:|mailto:|\/\/)/i;

export function decodeAddress(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A picture on another host, such as a badge, would be a request to that host: its text stays. */
function imageTag({ src = '', alt = '', ...rest }: Attributes, resolver: LinkResolver): Tag {
  const copy = src.startsWith('data:image/')
    ? src
    : !REMOTE_ADDRESS.test(src) && resolver.image(decodeAddress(src));
  return copy
    ? { tagName: 'img', attribs: { ...rest, src: copy, alt } }
    : { tagName: 'span', attribs: {}, text: alt };
}

function policy(resolver: LinkResolver, everywhere: string[]): IOptions {
  return {
    allowedTags: [
      ...sanitizeHtml.defaults.allowedTags,
      'img',
      'details',
      'summary',
      'del',
      'ins',
      FORMULA_TAG,
    ],
    allowedAttributes: {
      '*': everywhere,
      a: ['href', 'title'],
      img: ['src', 'alt', 'title', 'width', 'height'],
      ol: ['start'],
      td: ['colspan', 'rowspan'],
      th: ['colspan', 'rowspan'],
      details: ['open'],
    },
    allowedSchemes: ['http', 'https', 'mailto'],
    allowedSchemesByTag: { img: ['data'] },
    allowedStyles: { '*': Object.fromEntries(STYLES.map((name) => [name, [PLAIN_VALUE]])) },
    transformTags: {
      a: (tagName, { href = '', title }): Tag => {
        const address = REMOTE_ADDRESS.test(href) ? href : resolver.link(href);
        return address
          ? { tagName, attribs: { href: address, ...(title && { title }) } }
          : { tagName: 'span', attribs: {} };
      },
      img: (_tagName, attributes) => imageTag(attributes, resolver),
    },
  };
}

class TooDeep extends Error {}

/** HTML that nests past the limit is shown as text: parsing it would take quadratic time. */
function cleaned(html: string, options: IOptions): string {
  let depth = 0;
  try {
    return sanitizeHtml(html, {
      ...options,
      onOpenTag() {
        if (++depth > MAX_HTML_DEPTH) throw new TooDeep();
      },
      onCloseTag: () => void depth--,
    });
  } catch (error) {
    if (error instanceof TooDeep) return markup`<pre>${html}</pre>`.text;
    throw error;
  }
}

/** Keeps the HTML that GitHub would show, without scripts, styles or anything loaded from elsewhere. */
export function sanitise(html: string, resolver: LinkResolver): Markup {
  const clean = cleaned(html, policy(resolver, ['align']));
  return new Markup(
    clean
      .replace(/<table\b[^>]*>/g, '<div class="pccx-table"><table>')
      .replaceAll('</table>', '</table></div>'),
  );
}

/** The same for a cell's output, which keeps its plain inline styles. */
export function sanitiseOutput(html: string): Markup {
  return new Markup(
    cleaned(html, policy({ link: () => undefined, image: () => undefined }, ['style', 'class'])),
  );
}

const FIGURE_TAGS = 'svg title desc g rect polygon path text'.split(' ');
const FIGURE_ATTRIBUTES =
  'xmlns viewBox role data-id x y width height rx points d fill stroke stroke-width stroke-dasharray text-anchor font-family font-size font-weight style'.split(
    ' ',
  );

/** Keeps only what pccx's own figures are made of, for an SVG that will stand inline. */
export function sanitiseFigure(svg: string): string {
  return cleaned(svg.replace(/url\s*\(/gi, '('), {
    allowedTags: FIGURE_TAGS,
    allowedAttributes: { '*': FIGURE_ATTRIBUTES },
    allowedStyles: { '*': { 'max-width': [PLAIN_VALUE] } },
    parser: { xmlMode: true },
  });
}

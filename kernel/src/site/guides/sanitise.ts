import sanitizeHtml, { type Attributes, type Tag } from 'sanitize-html';
import { Markup } from '../html.js';

export interface LinkResolver {
  /** Where a link should lead in the site; undefined leaves only its text. */
  link: (target: string) => string | undefined;
  /** The site's copy of a local picture. */
  image: (source: string) => string | undefined;
}

export const REMOTE_ADDRESS = /^(https?:|mailto:|\/\/)/i;

/** A picture on another host, such as a badge, would be a request to that host: its text stays. */
function imageTag({ src = '', alt = '', ...rest }: Attributes, resolver: LinkResolver): Tag {
  const copy = REMOTE_ADDRESS.test(src) ? undefined : resolver.image(src);
  return copy
    ? { tagName: 'img', attribs: { ...rest, src: copy, alt } }
    : { tagName: 'span', attribs: {}, text: alt };
}

/** Keeps the HTML that GitHub would show, without scripts, styles or anything loaded from elsewhere. */
export function sanitise(html: string, resolver: LinkResolver): Markup {
  const clean = sanitizeHtml(html, {
    allowedTags: [...sanitizeHtml.defaults.allowedTags, 'img', 'details', 'summary', 'del', 'ins'],
    allowedAttributes: {
      a: ['href', 'title'],
      img: ['src', 'alt', 'title', 'width', 'height'],
      ol: ['start'],
      td: ['colspan', 'rowspan'],
      th: ['colspan', 'rowspan'],
      details: ['open'],
      p: ['align'],
      div: ['align'],
    },
    allowedSchemes: ['http', 'https', 'mailto'],
    transformTags: {
      a: (tagName, { href = '', title }): Tag => {
        const address = REMOTE_ADDRESS.test(href) ? href : resolver.link(href);
        return address
          ? { tagName, attribs: { href: address, ...(title && { title }) } }
          : { tagName: 'span', attribs: {} };
      },
      img: (_tagName, attributes) => imageTag(attributes, resolver),
    },
  });
  return new Markup(
    clean
      .replaceAll('<table>', '<div class="pccx-table"><table>')
      .replaceAll('</table>', '</table></div>'),
  );
}

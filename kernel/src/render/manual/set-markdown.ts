import type { Token } from 'markdown-it';
import { breakable, columnShares } from './columns.js';
import type { Markup, Typesetter } from './typesetter.js';

/** A token with those that it encloses. */
interface Node {
  token: Token;
  children: Node[];
}

function treeOf(tokens: readonly Token[]): Node[] {
  const open: Node[][] = [[]];
  for (const token of tokens) {
    if (token.nesting === -1) {
      open.pop();
      continue;
    }
    const node = { token, children: treeOf(token.children ?? []) };
    open.at(-1)?.push(node);
    if (token.nesting === 1) open.push(node.children);
  }
  return open[0] ?? [];
}

function textOf({ token, children }: Node): string {
  return children.length > 0 ? children.map(textOf).join('') : token.content;
}

/** Gives the name under which the engine finds a picture. */
export type PlaceImage = (source: string) => string;

/** Sets parsed Markdown. Only a chapter has `placeImage`: prose has no pictures. */
export function setMarkdown(
  tokens: readonly Token[],
  out: Typesetter,
  placeImage?: PlaceImage,
): Markup {
  const setAll = (nodes: Node[]): Markup => nodes.map(set).join('');

  const setTable = (sections: Node[]): Markup => {
    const grid = sections.flatMap(({ children }) => children).map(({ children }) => children);
    const [head = [], ...rows] = grid.map((row) => row.map(({ children }) => setAll(children)));
    return out.table(head, rows, columnShares(grid.map((row) => row.map(textOf))));
  };

  const set = (node: Node): Markup => {
    const { token, children } = node;
    const url = String(token.attrGet(token.type === 'image' ? 'src' : 'href') ?? '');
    const isWebAddress = /^(https?:\/\/|mailto:)/i.test(url);
    switch (token.type) {
      case 'text':
        return out.text(breakable(token.content));
      case 'code_inline':
        return out.code(breakable(token.content));
      case 'softbreak':
        return out.text(' ');
      case 'hardbreak':
        return out.lineBreak();
      case 'strong_open':
        return out.strong(setAll(children));
      case 'em_open':
        return out.emphasis(setAll(children));
      case 'link_open':
        return isWebAddress ? out.link(url, setAll(children)) : setAll(children);
      case 'image':
        // A manual is built offline, so a picture on the web becomes a link to it.
        if (isWebAddress) return out.link(url, out.text(textOf(node) || url));
        return placeImage ? out.image(placeImage(url), textOf(node)) : setAll(children);
      case 'heading_open':
        return out.heading(Number(token.tag.slice(1)), setAll(children));
      case 'paragraph_open':
        return out.paragraph(setAll(children));
      case 'bullet_list_open':
        return out.list(children.map(set), null);
      case 'ordered_list_open':
        return out.list(children.map(set), Number(token.attrGet('start') ?? 1));
      case 'blockquote_open':
        return out.note(setAll(children));
      case 'fence':
      case 'code_block':
        return out.codeBlock(token.content.replace(/\n$/, ''));
      case 'hr':
        return out.rule();
      case 'table_open':
        return setTable(children);
      default:
        return setAll(children);
    }
  };

  return setAll(treeOf(tokens));
}

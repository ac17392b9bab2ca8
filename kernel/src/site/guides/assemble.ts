import { realpathSync } from 'node:fs';
import { slug as githubSlug } from 'github-slugger';
import { isInside } from '../../io/paths.js';
import { markup } from '../html.js';
import type { Page } from '../page.js';
import { FormulaSetter } from './formulas.js';
import type { Piece } from './markdown.js';
import { decodeAddress, type LinkResolver, sanitise } from './sanitise.js';

/** Keeps a guide's anchors apart from those that Sphinx makes. */
const ANCHOR_PREFIX = 'h-';
const IMAGE = /\.(png|jpe?g|gif|svg|webp)$/i;

type Heading = Extract<Piece, { type: 'heading' }>;

export function titleOf(pieces: Piece[]): Heading | undefined {
  const first = pieces.find((piece) => piece.type === 'heading');
  return first?.level === 1 ? first : undefined;
}

/** The anchor of the heading that a link names. JupyterLab's links keep its capitals and punctuation. */
export function headingAnchor(pieces: Piece[], address: string): string | undefined {
  const wanted = githubSlug(decodeAddress(address.split('#')[1] ?? ''));
  const exists = pieces.some((piece) => piece.type === 'heading' && piece.anchor === wanted);
  return wanted && exists ? ANCHOR_PREFIX + wanted : undefined;
}

/** The real path of a picture. Only one inside `folders` is published, wherever a path or a link points. */
export function imageFile(file: string, folders: string[]): string | undefined {
  try {
    const real = realpathSync(file);
    return IMAGE.test(real) && folders.some((folder) => isInside(realpathSync(folder), real))
      ? real
      : undefined;
  } catch {
    return undefined;
  }
}

/** Puts a guide or a notebook on a page, whose title stands for its first heading. */
export function addPieces(page: Page, pieces: Piece[], resolver: LinkResolver): void {
  const title = titleOf(pieces);
  // Sphinx wants levels without gaps, so each heading stands one below the last larger one.
  let outline: number[] = [];
  // Neighbouring pieces of HTML are sanitised together, as one may close what another opened.
  let html = '';
  const formulas = new FormulaSetter();
  const flush = (): void => {
    page.add(formulas.typeset(sanitise(html, resolver)));
    html = '';
  };
  for (const piece of pieces) {
    if (piece.type !== 'html') flush();
    switch (piece.type) {
      case 'html':
        html += piece.html;
        break;
      case 'markup':
        page.add(formulas.typeset(markup`${piece.content}`));
        break;
      case 'code':
        page.addCode(piece.text, piece.language);
        break;
      case 'image':
        page.addImage(piece.bytes, piece.extension, piece.alt, piece.width);
        break;
      case 'heading':
        if (piece !== title) {
          outline = [...outline.filter((level) => level < piece.level), piece.level];
          page.heading(piece.text, Math.min(6, outline.length + 1));
        }
        page.add(markup`<span id="${ANCHOR_PREFIX}${piece.anchor}"></span>`);
    }
  }
  flush();
}

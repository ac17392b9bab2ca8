import type { BitFieldDrawing } from '../figures/bit-field-layout.js';
import type { Words } from './words.js';

/** Text that a `Typesetter` has written in its own language. */
export type Markup = string;

/** All that a manual is made of, already set. */
export interface SetManual {
  language: string;
  words: Words;
  project: string;
  /** Lines of the cover. */
  facts: [label: string, value: string][];
  /** Families to try for Korean, best first. */
  cjkFonts: string[];
  preface: Markup;
  chapters: Markup;
  appendices: Markup;
}

/** How one engine writes each element. Parameters of type `string` are the user's raw text. */
export interface Typesetter {
  /** The extensions of the pictures that it can place. */
  readonly imageTypes: readonly string[];

  text(text: string): Markup;
  /** It may be broken at each zero-width space. */
  code(text: string): Markup;
  strong(body: Markup): Markup;
  emphasis(body: Markup): Markup;
  link(url: string, body: Markup): Markup;
  reference(anchor: string, body: Markup): Markup;
  lineBreak(): Markup;
  image(file: string, caption: string): Markup;

  heading(level: number, body: Markup, anchor?: string): Markup;
  label(text: string): Markup;
  /** A paragraph that `leadsIn` stays on the page of what follows it. */
  paragraph(body: Markup, leadsIn?: boolean): Markup;
  /** `start` is the first number, or null for bullets. */
  list(items: Markup[], start: number | null): Markup;
  note(body: Markup): Markup;
  rule(): Markup;
  codeBlock(text: string): Markup;
  /** `shares` are the columns' parts of the width. */
  table(head: Markup[], rows: Markup[][], shares: number[]): Markup;
  drawing(drawing: BitFieldDrawing): Markup;
  entry(title: string, purpose: Markup, anchor: string, body: Markup): Markup;

  manual(manual: SetManual): Markup;
}

export const BREAK_POINT = '\u200b';

/** Characters that no font has a glyph for. */
export function printable(text: string): string {
  return text.replace(
    /(?![\n\t])[\p{Cc}\p{Cs}\ufe00-\ufe0f\ufeff\u200c-\u200f\u202a-\u202e]/gu,
    '',
  );
}

import { sumOf } from '../../../io/totals.js';
import type { Size } from '../model/drawing.js';
import { LINE_SPACING } from '../model/style.js';
import type { Label } from '../model/words.js';

/** Advance widths in hundredths of an em, rounded up from Helvetica, which Arial matches. */
const WIDTH_CLASSES: [width: number, characters: string][] = [
  [23, "ijl'"],
  [28, ' !,./:;I[\\]ft|'],
  [36, '"()-`r{}'],
  [40, '*'],
  [50, 'Jcksvxyz^'],
  [56, '#$0123456789?L_abdeghnopqu'],
  [62, '+<=>~FTZ×'],
  [68, '&ABEKPSVXY'],
  [73, 'CDHNRUw'],
  [78, 'GOQ'],
  [84, 'Mm'],
];
const WIDTHS = new Map(
  WIDTH_CLASSES.flatMap(([width, characters]) =>
    [...characters].map((character) => [character, width] as const),
  ),
);
const FULL_WIDTH = 100;
const BOLD_FACTOR = 1.09;

/** The width of a label in its widest language. */
export function textWidth(label: Label, size: number, bold: boolean = false): number {
  if (typeof label !== 'string')
    return Math.max(...Object.values(label).map((text) => textWidth(text, size, bold)));
  const hundredths = sumOf(label, (character) => WIDTHS.get(character) ?? FULL_WIDTH);
  return Math.ceil((hundredths / 100) * size * (bold ? BOLD_FACTOR : 1));
}

export function paragraphSize(lines: readonly Label[], size: number): Size {
  return {
    width: Math.max(0, ...lines.map((line) => textWidth(line, size))),
    height: Math.ceil(lines.length * size * LINE_SPACING),
  };
}

import type { BitRange } from '../../../../schemas/isa.js';
import { rangeText } from '../../isa/bits.js';
import { textWidth } from './layout/measure.js';
import type { Box, Point, Size } from './model/drawing.js';
import { FILLS, INK, NOTE_INK } from './model/style.js';

export interface BitFieldPart extends BitRange {
  name: string;
  reserved?: boolean;
  /** Drawn in the colour of control, as an opcode is. */
  highlighted?: boolean;
  /** A short third line, such as a fixed value or an access mode. */
  note?: string;
}

export interface BitField {
  title: string;
  width: number;
  fields: readonly BitFieldPart[];
}

interface FieldBox extends Box {
  fill: string;
  tooltip: string;
}

/** Text centred on a point. A turned label reads upwards. */
interface CentredText extends Point {
  text: string;
  size: number;
  color: string;
  turned: boolean;
}

/** A figure as plain shapes in pixels, which SVG, Typst and TikZ each draw. */
export interface BitFieldDrawing extends Size {
  boxes: FieldBox[];
  labels: CentredText[];
}

/** The widest drawing on a screen, and on paper, where it is narrower so that its text is larger. */
export const SCREEN_WIDTH = 848;
export const PRINT_WIDTH = 704;
const MARGIN = 8;
const WIDEST_BIT = 104;
const RULER_HEIGHT = 15;
const LANE_GAP = 8;
const LINE_HEIGHT = 14;
const MAX_TURNED_LABEL_LENGTH = 190;
const SIZE = { name: 12, small: 10.5, note: 9.5, ruler: 9 };
const FILL = { field: FILLS.compute, highlighted: FILLS.control, reserved: FILLS.bus };

/** `[7:4]`, or `[3]` for one bit. */
export function bracketedRange(range: BitRange): string {
  return `[${rangeText(range)}]`;
}

function shortened(text: string, size: number, room: number): string {
  if (textWidth(text, size) <= room) return text;
  const characters = [...text].slice(0, Math.ceil(room / 3));
  while (textWidth(`${characters.join('')}…`, size) > room) characters.pop();
  return `${characters.join('')}…`;
}

type Line = Pick<CentredText, 'text' | 'size' | 'color'>;

/** The name on one line, or on two parted after an underscore; undefined when neither fits. */
function nameLines(name: string, room: number): Line[] | undefined {
  const splits = [...name.matchAll(/[_.](?=.)/g)].map(({ index }) => [
    name.slice(0, index + 1),
    name.slice(index + 1),
  ]);
  for (const lines of [[name], ...splits]) {
    const size = [SIZE.name, SIZE.small].find((candidate) =>
      lines.every((line) => textWidth(line, candidate) <= room),
    );
    if (size) return lines.map((text) => ({ text, size, color: INK }));
  }
  return undefined;
}

function caption(part: BitFieldPart, boxWidth: number): { lines: Line[]; turned: boolean } {
  const room = boxWidth - 6;
  const fitting = (texts: (string | undefined)[], color: string): Line[] =>
    texts
      .filter((text): text is string => !!text && textWidth(text, SIZE.note) <= room)
      .map((text) => ({ text, size: SIZE.note, color }));
  if (part.reserved) {
    const lines = part.name ? fitting([part.name, 'rsvd'], NOTE_INK).slice(0, 1) : [];
    return { lines, turned: false };
  }
  const lines = nameLines(part.name, room);
  if (lines) {
    return {
      lines: [...lines, ...fitting([bracketedRange(part), part.note], NOTE_INK)],
      turned: false,
    };
  }
  const text = shortened(part.name, SIZE.small, MAX_TURNED_LABEL_LENGTH);
  return { lines: [{ text, size: SIZE.small, color: INK }], turned: true };
}

/** The fields from the highest bit down, with a nameless reserved part in each gap. */
function withGaps({ width, fields }: BitField): BitFieldPart[] {
  const parts: BitFieldPart[] = [];
  let next = width - 1;
  for (const field of fields.toSorted((a, b) => b.msb - a.msb)) {
    if (field.lsb > field.msb || field.lsb >= width) continue;
    if (field.msb < next) parts.push({ name: '', msb: next, lsb: field.msb + 1, reserved: true });
    parts.push(field);
    next = Math.min(next, field.lsb - 1);
  }
  return next < 0 ? parts : [...parts, { name: '', msb: next, lsb: 0, reserved: true }];
}

/** Whole lanes that lie within one field fold into a single lane, so a long array stays short. */
function lanesOf(width: number, laneBits: number, parts: BitFieldPart[]): BitRange[] {
  const lanes: BitRange[] = [];
  for (let msb = width - 1; msb >= 0; msb = (lanes.at(-1)?.lsb ?? 0) - 1) {
    const lsb = msb - (msb % laneBits);
    const isWhole = msb - lsb + 1 === laneBits;
    const owner = parts.find((part) => isWhole && part.msb >= msb && part.lsb <= lsb);
    lanes.push({ msb, lsb: owner ? Math.ceil(Math.max(owner.lsb, 0) / laneBits) * laneBits : lsb });
  }
  return lanes;
}

function rulerLabels(box: Box, bits: BitRange, bitWidth: number): CentredText[] {
  const size = Math.min(SIZE.ruler, (100 * (bitWidth - 2.5)) / textWidth(String(bits.msb), 100));
  const at = (x: number, bit: number): CentredText => ({
    x,
    y: box.y - RULER_HEIGHT / 2 + 1,
    text: String(bit),
    size,
    color: NOTE_INK,
    turned: false,
  });
  if (bits.msb === bits.lsb) return [at(box.x + box.width / 2, bits.msb)];
  const inset = Math.min(bitWidth, 20) / 2;
  return [at(box.x + inset, bits.msb), at(box.x + box.width - inset, bits.lsb)];
}

/** Lays a word out with its highest bit at the left. Above 64 bits it wraps into lanes. */
export function layoutBitField(
  figure: BitField,
  fullWidth: number = SCREEN_WIDTH,
): BitFieldDrawing {
  const parts = withGaps(figure);
  // Three-digit bit numbers need wider cells.
  const laneBits = figure.width <= 64 ? Math.max(figure.width, 1) : 32;
  const bitWidth = Math.min((fullWidth - 2 * MARGIN) / laneBits, WIDEST_BIT);
  const boxes: FieldBox[] = [];
  const labels: CentredText[] = [];
  let top = MARGIN / 2;

  for (const lane of lanesOf(figure.width, laneBits, parts)) {
    const cells = parts
      .filter((part) => part.lsb <= lane.msb && part.msb >= lane.lsb)
      .map((part) => {
        const bits = { msb: Math.min(part.msb, lane.msb), lsb: Math.max(part.lsb, lane.lsb) };
        const width = Math.min(bits.msb - bits.lsb + 1, laneBits) * bitWidth;
        return { part, bits, width, ...caption(part, width) };
      });
    const needs = cells.map(({ lines, turned }) =>
      turned ? textWidth(lines[0]?.text ?? '', SIZE.small) : lines.length * LINE_HEIGHT,
    );
    const height = Math.ceil(Math.max(2 * LINE_HEIGHT, ...needs)) + 12;
    const y = top + RULER_HEIGHT;

    for (const { part, bits, width, lines, turned } of cells) {
      const x = MARGIN + (laneBits - 1 - (bits.msb % laneBits)) * bitWidth;
      const fill = FILL[part.reserved ? 'reserved' : part.highlighted ? 'highlighted' : 'field'];
      const tooltip = [part.name, bracketedRange(part), part.note].filter(Boolean).join(' ');
      const box = { x, y, width, height, fill, tooltip };
      boxes.push(box);
      labels.push(...rulerLabels(box, bits, bitWidth));
      lines.forEach((line, index) => {
        const offset = (index - (lines.length - 1) / 2) * LINE_HEIGHT;
        labels.push({ ...line, x: x + width / 2, y: y + height / 2 + offset, turned });
      });
    }
    top = y + height + LANE_GAP;
  }
  return { width: laneBits * bitWidth + 2 * MARGIN, height: top, boxes, labels };
}

/** A coordinate, short enough to print. */
export function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}

import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { layoutBitField } from '../../../src/render/figures/bit-field-layout.js';
import { bitFieldSvg } from '../../../src/render/figures/bit-field.js';

function packed(members: [string, number][]) {
  const width = members.reduce((sum, [, bits]) => sum + bits, 0);
  let next = width;
  const fields = members.map(([name, bits]) => ({ name, msb: next - 1, lsb: (next -= bits) }));
  return { title: 'word', width, fields };
}

test('a box is as wide as its bits, the highest at the left', () => {
  const [high, low] = layoutBitField(
    packed([
      ['high', 24],
      ['low', 8],
    ]),
  ).boxes;
  expect(high.width).toBe(3 * low.width);
  expect(high.x + high.width).toBe(low.x);
});

test('bits that no field has are drawn as gaps', () => {
  const { boxes } = layoutBitField({
    title: '',
    width: 8,
    fields: [{ name: 'a', msb: 5, lsb: 4 }],
  });
  expect(boxes.map((box) => box.tooltip)).toEqual(['[7:6]', 'a [5:4]', '[3:0]']);
});

test('a field of a million bits takes a few lanes', () => {
  const figure = packed([
    ['data', 1_000_000],
    ['valid', 1],
  ]);
  expect(layoutBitField(figure).height).toBeLessThan(300);
});

test('every field is named, and boxes stay on the canvas and apart', () => {
  const widths = fc.array(fc.oneof(fc.constant(1), fc.integer({ min: 2, max: 150 })), {
    minLength: 1,
  });
  const property = fc.property(widths, (bits) => {
    const figure = packed(bits.map((count, index) => [`member${index}`, count]));
    const { width, height, boxes, labels } = layoutBitField(figure);
    const texts = labels.map((label) => label.text);
    for (const field of figure.fields) expect(texts).toContain(field.name);
    boxes.forEach((box, index) => {
      expect(box.x + box.width).toBeLessThan(width);
      expect(box.y + box.height).toBeLessThan(height);
      const before = boxes[index - 1];
      if (before?.y === box.y) expect(box.x).toBeCloseTo(before.x + before.width);
    });
  });
  fc.assert(property, { seed: 1 });
});

test('names stay text', () => {
  const svg = bitFieldSvg({ ...packed([['<script>', 8]]), title: '</title><a>' });
  expect(svg).not.toMatch(/<script|<a>/);
});

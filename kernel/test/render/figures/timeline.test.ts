import { expect, test } from '@jest/globals';
import stringWidth from 'string-width';
import { timelineText } from '../../../src/render/figures/timeline.js';

test('tracks line up in a terminal, however wide the letters of their names', () => {
  const rows = ['core 0', '연산 코어'].map((label) => ({ part: 0, name: label, label, spans: [] }));
  const text = timelineText({
    title: '',
    unit: 'cycle',
    range: { start: 0, stop: 9 },
    pixels: 9,
    rows,
  });
  const [, first, second] = text.split('\n');
  expect(stringWidth(first)).toBe(stringWidth(second));
});

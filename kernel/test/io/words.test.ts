import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { ellipsize } from '../../src/io/words.js';

test('shortened text fits its length and has no half of a character', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom('a', ' ', '한', '😀') }),
      fc.integer({ min: 1, max: 12 }),
      (text, length) => {
        const short = ellipsize(text, length);
        expect(short.length).toBeLessThanOrEqual(length);
        expect(short).not.toMatch(/\p{Surrogate}/u);
        expect(short === text).toBe(text.length <= length);
      },
    ),
    { seed: 3 },
  );
});

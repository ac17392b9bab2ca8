import { expect, test } from '@jest/globals';
import { Batcher } from '../../src/jupyter/protocol/batcher.js';

function batch(...messages: [type: string, content: object][]) {
  const sent: object[] = [];
  const batcher = new Batcher(({ content }) => sent.push(content));
  for (const [type, content] of messages) batcher.add({ channel: 'iopub', type, content });
  batcher.flush();
  return sent;
}

test('text never moves past another output', () => {
  const out = (text: string): [string, object] => ['stream', { name: 'stdout', text }];
  const sent = batch(
    out('a'),
    ['stream', { name: 'stderr', text: 'b' }],
    out('c'),
    ['display_data', {}],
    out('d'),
  );
  expect(sent.map((content) => Reflect.get(content, 'text'))).toEqual([
    'a',
    'b',
    'c',
    undefined,
    'd',
  ]);
});

test("a flood of updates is thinned, and each display's last one arrives", () => {
  const updates = Array.from({ length: 1000 }, (_, n): [string, object] => [
    'update_display_data',
    { n, transient: { display_id: `d${n % 2}` } },
  ]);
  const sent = batch(...updates).map((content) => Reflect.get(content, 'n'));
  expect(sent.length).toBeLessThan(100);
  expect(sent).toEqual(expect.arrayContaining([998, 999]));
});

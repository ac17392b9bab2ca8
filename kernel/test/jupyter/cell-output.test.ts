import { expect, test } from '@jest/globals';
import { CellOutput } from '../../src/jupyter/output/cell-output.js';
import { type Message, savedOutputs } from './support/client.js';

test('a note shows with the progress bar, and goes with it', async () => {
  const sent: Message[] = [];
  const output = await new Promise<CellOutput>((shown) => {
    const made = new CellOutput((message) => {
      sent.push(message as unknown as Message);
      shown(made);
    });
    made.noteWithProgress('About 2 GiB on disk.');
    made.progress({ label: 'Reading' });
  });
  expect(sent[0]!.content.data['text/plain']).toBe('Reading...\nAbout 2 GiB on disk.');
  output.finish();
  expect(savedOutputs(sent)).toEqual([]);
});

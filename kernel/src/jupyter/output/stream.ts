import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import type { View } from '../../../../schemas/view.js';
import { UserError } from '../../io/errors.js';

/** Jupyter's server drops output that comes faster than a megabyte a second. */
const MAX_STREAM_LENGTH = 1_000_000;

/** Passes a stream command's output on as text, and gives what is to be said after it. */
export async function relayStream(
  chunks: AsyncIterable<string | Uint8Array>,
  write: (text: string) => void,
): Promise<View> {
  const decoder = new StringDecoder('utf8');
  let room = MAX_STREAM_LENGTH;
  for await (const chunk of chunks) {
    const text = typeof chunk === 'string' ? chunk : decoder.write(chunk);
    if (
      typeof chunk !== 'string' &&
      (text.includes('\0') || (text.includes('\ufffd') && !isUtf8(chunk)))
    ) {
      throw new UserError(
        'This output is binary. Write it to a file, or read it with "const chunks = %pccx ...".',
      );
    }
    write(text.length > room ? text.slice(0, text.lastIndexOf('\n', room) + 1) : text);
    room -= text.length;
    if (room < 0) {
      const note =
        'Stopped after a million characters. For all, run this in a terminal, or read it with "const chunks = %pccx ...".';
      return [{ type: 'text', text: note }];
    }
  }
  return [];
}

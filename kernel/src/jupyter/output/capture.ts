import { StringDecoder } from 'node:string_decoder';

type Callback = (error?: Error | null) => void;

/** Diverts `process.stdout` and `process.stderr`, and with them `console`. */
export function captureStandardStreams(
  onText: (name: 'stdout' | 'stderr', text: string) => void,
): void {
  for (const name of ['stdout', 'stderr'] as const) {
    // A character may be split between two writes.
    const decoder = new StringDecoder('utf8');
    const stream = process[name];
    // They may be the terminal that Jupyter was started in, but a notebook is none.
    stream.isTTY = false;
    stream.write = (
      chunk: string | Uint8Array,
      second?: BufferEncoding | Callback,
      third?: Callback,
    ) => {
      onText(name, typeof chunk === 'string' ? chunk : decoder.write(chunk));
      const callback = typeof second === 'function' ? second : third;
      if (callback) process.nextTick(callback);
      return true;
    };
  }
}

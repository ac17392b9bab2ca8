import type { TraceReader } from '../reader.js';

/** Protobuf has no signature. This is the first plane: its length, perhaps its id, and its name. */
const FIRST_PLANE =
  /^\n[\x80-\xff]{0,4}[^\x80-\xff](?:[\b][\x80-\xff]{0,9}[^\x80-\xff])?[^\x20-\xff][^\x80-\xff](?:\/host:|\/device:|Task Environment)/;

export const xplaneReader: TraceReader = {
  format: 'xplane',
  description: "JAX's and XLA's xplane.pb",
  revision: 1,
  detect: ({ name, bytes }) =>
    FIRST_PLANE.test(bytes.toString('latin1', 0, 64)) ||
    (bytes[0] === 0x0a && /\.xplane\.pb(\.\w+)?$/.test(name)),

  async read(source, part) {
    const { convertXplane } = await import('./convert.js');
    await convertXplane(source, part);
  },
};

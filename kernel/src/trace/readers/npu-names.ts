/** Recognises the NPU's event names in bytes, four at a time and without making a string. */
import { NPU_EVENT_NAMES } from '../../../../schemas/trace-tables.js';

/** No name is longer, and `npuTypeAt` reads no further. None is shorter than half of it. */
export const MAX_NAME_BYTES = 16;

/** By type id. */
export const NAME_LENGTHS = Int32Array.from(NPU_EVENT_NAMES, (name) => name.length);

/** For each known name, its first two words and its last two, which may overlap those. */
const NAMES = NPU_EVENT_NAMES.slice(1).map((name, index) => {
  const wordAt = (at: number): number => Buffer.from(name).readInt32LE(at);
  const { length } = name;
  return {
    type: index + 1,
    length,
    first: wordAt(0),
    second: wordAt(4),
    third: wordAt(length - 8),
    last: wordAt(length - 4),
  };
});

/** The type whose name begins at `at`, or 0. The caller checks that the text ends with the name. */
export function npuTypeAt(view: DataView, at: number): number {
  const first = view.getInt32(at, true);
  for (let index = 0; index < NAMES.length; index++) {
    const name = NAMES[index]!;
    const isSame =
      name.first === first &&
      name.second === view.getInt32(at + 4, true) &&
      name.third === view.getInt32(at + name.length - 8, true) &&
      name.last === view.getInt32(at + name.length - 4, true);
    if (isSame) return name.type;
  }
  return 0;
}

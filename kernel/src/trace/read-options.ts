/** Options that change what a reader writes. They are part of the cache key. */
export interface ReadOptions {
  /** Add cycle-by-cycle tables. */
  raw?: boolean;
  /** The clock signal of a waveform; found by name when absent. */
  clock?: string;
  /** Signals that hold a cache's or buffer's state, as `SIGNAL` or `NAME=SIGNAL`. */
  buffer?: readonly string[];
  /** The core on which the events of an xsim log are put. */
  coreId?: number;
  /** The testbench that an xsim log comes from. */
  testbench?: string;
}

/** `--buffer` implies `--raw`. */
export function isRaw({ raw = false, buffer = [] }: ReadOptions): boolean {
  return raw || buffer.length > 0;
}

/** Only what readers look at, in one spelling, since it is hashed. */
export function canonicalOptions(given: ReadOptions): ReadOptions {
  const { clock, coreId, testbench } = given;
  const buffer = given.buffer?.length ? given.buffer : undefined;
  return { raw: isRaw(given) || undefined, clock, buffer, coreId, testbench };
}

/** The words that give these options to `pccx trace convert`. */
export function readFlags(given: ReadOptions): string[] {
  const { raw, clock, buffer = [], coreId, testbench } = canonicalOptions(given);
  const flag = (name: string, value: string | number | undefined): string[] =>
    value === undefined ? [] : [`--${name}=${value}`];
  return [
    ...(raw ? ['--raw'] : []),
    ...flag('clock', clock),
    ...buffer.flatMap((signal) => flag('buffer', signal)),
    ...flag('core-id', coreId),
    ...flag('testbench', testbench),
  ];
}

const PRIME = 0x100000001b3n;
const BYTE_VALUES = BigUint64Array.from({ length: 256 }, (_, byte) => BigInt(byte));

function mix(hash: bigint, byte: number): bigint {
  return BigInt.asUintN(64, (hash ^ BYTE_VALUES[byte]!) * PRIME);
}

/** 64-bit FNV-1a. */
export class Fnv64 {
  /** V8 keeps a BigInt in a register, with no allocation, while it goes from and to such an array. */
  private readonly state = BigUint64Array.of(0xcbf29ce484222325n);

  update(bytes: Uint8Array): this {
    const { state } = this;
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) {
      state[0] = mix(
        mix(mix(mix(state[0]!, bytes[at]!), bytes[at + 1]!), bytes[at + 2]!),
        bytes[at + 3]!,
      );
    }
    for (; at < bytes.length; at++) state[0] = mix(state[0]!, bytes[at]!);
    return this;
  }

  get value(): bigint {
    return this.state[0]!;
  }
}

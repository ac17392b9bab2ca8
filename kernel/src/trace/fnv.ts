const PRIME = 0x100000001b3n;
const BYTE_VALUES = BigUint64Array.from({ length: 256 }, (_, byte) => BigInt(byte));

function mix(hash: bigint, byte: number): bigint {
  return BigInt.asUintN(64, (hash ^ BYTE_VALUES[byte]!) * PRIME);
}

function mixWord(hash: bigint, word: number): bigint {
  const half = mix(mix(hash, word & 0xff), (word >>> 8) & 0xff);
  return mix(mix(half, (word >>> 16) & 0xff), word >>> 24);
}

/** 64-bit FNV-1a. */
export class Fnv64 {
  /** V8 keeps a BigInt in a register, with no allocation, while it goes from and to such an array. */
  private readonly state = BigUint64Array.of(0xcbf29ce484222325n);

  update(bytes: Uint8Array): this {
    const { state } = this;
    let at = 0;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (const last = bytes.length - 8; at <= last; at += 8)
      state[0] = mixWord(mixWord(state[0]!, view.getInt32(at, true)), view.getInt32(at + 4, true));
    for (; at < bytes.length; at++) state[0] = mix(state[0]!, bytes[at]!);
    return this;
  }

  get value(): bigint {
    return this.state[0]!;
  }
}

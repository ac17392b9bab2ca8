/** 64-bit FNV-1a in two 32-bit halves, since BigInt arithmetic is a hundred times slower. */
export class Fnv64 {
  private high = 0xcbf29ce4 | 0;
  private low = 0x84222325 | 0;

  update(bytes: Uint8Array): this {
    let high = this.high | 0;
    let low = this.low | 0;
    // The prime is 2^40 + 435.
    for (let index = 0; index < bytes.length; index++) {
      low ^= bytes[index]!;
      const carry = (Math.imul(low >>> 16, 435) + (Math.imul(low & 0xffff, 435) >>> 16)) >>> 16;
      high = (Math.imul(high, 435) + (low << 8) + carry) | 0;
      low = Math.imul(low, 435);
    }
    this.high = high;
    this.low = low;
    return this;
  }

  get value(): bigint {
    return (BigInt(this.high >>> 0) << 32n) | BigInt(this.low >>> 0);
  }
}

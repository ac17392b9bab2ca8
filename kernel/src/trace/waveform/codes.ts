/** Codes of up to this many characters, which are nearly all, are looked up as a small integer. */
const SHORT_CODE = 4;

/** The net of each identifier code of a VCD. */
export class Codes {
  private readonly nets = new Map<number | string, number>();

  /** The net of a code, which is `next` if the code is new. */
  declare(code: string, next: number): number {
    const key = keyOf(code);
    const known = this.nets.get(key);
    if (known === undefined) this.nets.set(key, next);
    return known ?? next;
  }

  netAt(bytes: Buffer, from: number, to: number): number | undefined {
    let key = 0;
    let bits = 0;
    for (let at = from; at < to; at++) {
      key = (key << 7) | bytes[at]!;
      bits |= bytes[at]!;
    }
    const isShort = to - from <= SHORT_CODE && bits < 0x80;
    return this.nets.get(isShort ? key : bytes.toString('utf8', from, to));
  }
}

function keyOf(code: string): number | string {
  let key = 0;
  let bits = 0;
  for (let at = 0; at < code.length; at++) {
    key = (key << 7) | code.charCodeAt(at);
    bits |= code.charCodeAt(at);
  }
  return code.length <= SHORT_CODE && bits < 0x80 ? key : code;
}

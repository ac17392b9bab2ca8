import type { Design, Module, Package, Tag } from '../../../../schemas/design.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { Access, type Register, type RegisterField } from '../../../../schemas/registers.js';
import { parseInteger } from '../../io/integers.js';
import { didYouMean } from '../../io/nearest.js';

const MAX_REGISTER_WIDTH = 1024;

const USAGE: Record<string, string> = {
  reg: '\\reg NAME OFFSET [ACCESS] [reset=VALUE] [width=BITS] text',
  field: '\\field NAME [MSB:LSB] [ACCESS] [reset=VALUE] text',
};

class MalformedTag extends Error {}

/** Reads the `\reg` and `\field` tags of one module or package. */
class TagReader {
  readonly registers: Register[] = [];
  readonly diagnostics: Diagnostic[] = [];
  private readonly constants = new Map<string, string | null>();
  /** The register that fields join; null after one that could not be read. */
  private current: Register | null | undefined;

  constructor(unit: Module | Package, design: Design) {
    const imported = design.packages.filter(({ name }) => unit.imports.includes(name));
    for (const owner of [...imported, unit]) {
      const parameters = 'parameters' in owner ? owner.parameters : [];
      const members = owner.types.flatMap((type) => type.members);
      for (const { name, value } of [...parameters, ...owner.localparams, ...members])
        this.constants.set(name, value).set(`${owner.name}::${name}`, value);
    }
  }

  private number(text: string, what: string): bigint {
    const value = parseInteger(this.constants.get(text) ?? text);
    if (value !== undefined && value >= 0n) return value;
    const hint = didYouMean(text, this.constants.keys());
    throw new MalformedTag(`${what} "${text}" is neither a number nor a known constant.${hint}`);
  }

  private small(text: string, what: string, most: number): number {
    const value = this.number(text, what);
    if (value > most) throw new MalformedTag(`${what} ${text} is above the limit of ${most}.`);
    return Number(value);
  }

  /** The access and `key=value` words, and the description after them. */
  private attributes(
    tag: Tag,
    text: string,
  ): Omit<RegisterField, 'name' | 'lsb' | 'width'> & { width: number | null } {
    const stated = {
      access: null as Access | null,
      reset: null as string | null,
      width: null as number | null,
    };
    const keys = tag.name === 'reg' ? ['reset', 'width'] : ['reset'];
    let rest = text;
    for (;;) {
      const [all = '', word = '', value] = /^(\w+)(?:=(\S*))?(?:\s+|$)/.exec(rest) ?? [];
      const access = Access.safeParse(word.toLowerCase()).data;
      if (value === undefined && (!access || stated.access)) break;
      if (value === undefined) stated.access = access ?? null;
      else if (!keys.includes(word))
        throw new MalformedTag(`${word}= is not understood.${didYouMean(word, keys)}`);
      else if (word === 'reset') stated.reset = String(this.number(value, 'the reset value'));
      else stated.width = this.small(value, 'the width', MAX_REGISTER_WIDTH) || null;
      rest = rest.slice(all.length);
    }
    const { file, line } = tag;
    return { file, line, description: rest.trim(), translations: {}, ...stated, inferred: [] };
  }

  private register(tag: Tag): Register {
    const [, name, offset, rest = ''] =
      /^([A-Za-z_]\w*)\s+(\S+)\s*([^]*)$/.exec(tag.text.trim()) ?? [];
    if (!name || !offset) throw new MalformedTag('a name and an offset are needed.');
    return {
      name,
      ...this.attributes(tag, rest),
      offset: this.small(offset, 'the offset', Number.MAX_SAFE_INTEGER),
      constant: this.constants.has(offset) ? offset.replace(/^.*::/, '') : null,
      windowBytes: null,
      fields: [],
    };
  }

  private field(tag: Tag): RegisterField {
    const [, name, bracketed, bare, rest = ''] =
      /^([A-Za-z_]\w*)\s*(?:\[([^\]]*)\]|\s(\d\S*))\s*([^]*)$/.exec(tag.text.trim()) ?? [];
    const [high, low = high, extra] = (bracketed ?? bare)?.split(':') ?? [];
    if (!name || !high || !low || extra) throw new MalformedTag('a name and bits are needed.');
    const msb = this.small(high.trim(), 'the bit', MAX_REGISTER_WIDTH - 1);
    const lsb = this.small(low.trim(), 'the bit', MAX_REGISTER_WIDTH - 1);
    if (lsb > msb) throw new MalformedTag('the highest bit comes first.');
    return { name, ...this.attributes(tag, rest), width: msb - lsb + 1, lsb };
  }

  /** Returns what the tag describes, so that a `\ko` can follow it. */
  read(tag: Tag): Register | RegisterField | undefined {
    try {
      if (tag.name === 'reg') {
        this.current = null;
        this.current = this.register(tag);
        this.registers.push(this.current);
        return this.current;
      }
      if (this.current === undefined) throw new MalformedTag('no \\reg comes before it.');
      const field = this.field(tag);
      this.current?.fields.push(field);
      return field;
    } catch (error) {
      if (!(error instanceof MalformedTag)) throw error;
      const { file, line, column } = tag;
      const message = `\\${tag.name}: ${error.message} Write ${USAGE[tag.name]}`;
      this.diagnostics.push({
        severity: 'error',
        code: 'register-tag',
        file,
        line,
        column,
        message,
      });
      return undefined;
    }
  }
}

export function readRegisterTags(
  unit: Module | Package,
  design: Design,
): { registers: Register[]; diagnostics: Diagnostic[] } {
  if (!unit.tags.some(({ name }) => name === 'reg' || name === 'field'))
    return { registers: [], diagnostics: [] };
  const reader = new TagReader(unit, design);
  let last: Register | RegisterField | undefined;
  for (const tag of unit.tags) {
    if (tag.name === 'ko' && last) last.translations.ko = tag.text;
    last = tag.name === 'reg' || tag.name === 'field' ? reader.read(tag) : undefined;
  }
  return reader;
}

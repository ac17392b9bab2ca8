import type { Language } from '../../../../schemas/config/docs.js';
import type { Register, RegisterField, RegisterMap } from '../../../../schemas/registers.js';
import { hex, rangeText } from '../../isa/bits.js';
import { isPlaced, msbOf } from '../../rtl/registers/register.js';
import {
  anchorOf,
  type Cell,
  type Entry,
  type Part,
  prose,
  table,
  textIn,
} from '../manual/document.js';
import { WORDS, type Words } from '../manual/words.js';

type Item = Register | RegisterField;

/** The summary of a register map, then each register that has more to show. */
export class RegisterDocument {
  private readonly words: Words;
  private readonly items: Item[];
  /** A map that no tag describes says so once, instead of marking every value. */
  private readonly isAllInferred: boolean;
  private readonly offsetWidth: number;

  constructor(
    private readonly map: RegisterMap,
    private readonly language: Language,
  ) {
    this.words = WORDS[language];
    this.items = map.registers.flatMap((register) => [register, ...register.fields]);
    this.isAllInferred = this.items.every(({ inferred }) => inferred.includes('place'));
    this.offsetWidth = Math.max(8, (map.registers.at(-1)?.offset ?? 0).toString(2).length);
  }

  private marked(item: Item, property: Item['inferred'][number], text: string | null): Cell {
    if (text === null) return '';
    return [{ code: text }, !this.isAllInferred && item.inferred.includes(property) ? '†' : ''];
  }

  private accessAndReset(item: Item): Cell[] {
    return [
      this.marked(item, 'access', item.access),
      this.marked(item, 'reset', item.reset === null ? null : hex(item.reset)),
    ];
  }

  private entry(register: Register, level: number): Entry {
    const { words } = this;
    const placed = register.fields.filter(isPlaced);
    const rows = register.fields.map((field): Cell[] => [
      this.marked(
        field,
        'place',
        isPlaced(field) ? rangeText({ ...field, msb: msbOf(field) }) : null,
      ),
      { code: field.name },
      isPlaced(field) ? '' : String(field.width),
      ...this.accessAndReset(field),
      { prose: textIn(this.language, field) },
    ]);
    const figure = {
      title: register.name,
      width: Math.max(register.width ?? 0, ...placed.map((field) => msbOf(field) + 1)),
      fields: placed.map((field) => ({
        name: field.name,
        msb: msbOf(field),
        lsb: field.lsb,
        note: field.access ?? undefined,
      })),
    };
    const columns = [words.bits, words.field, words.width, words.access, words.reset];
    const offset = { code: hex(register.offset, this.offsetWidth) };
    const description = { prose: textIn(this.language, register) };
    return {
      type: 'entry',
      level,
      title: register.name,
      purpose: '',
      anchor: anchorOf('register', this.map.name, register.name),
      parts: [
        {
          type: 'line',
          spans: [`${this.offsetWord()} `, offset, description.prose && '. ', description],
        },
        ...(placed.length > 0 ? [{ type: 'bit-field', figure } as const] : []),
        ...table([...columns, words.description], rows),
      ],
    };
  }

  private offsetWord(): string {
    return this.map.addressing === 'word' ? this.words.index : this.words.offset;
  }

  private notes(): string {
    const { words, items } = this;
    const isMarked = items.some(({ inferred }) => inferred.length > 0);
    const hasUnplaced = items.some((item) => 'lsb' in item && item.lsb === null);
    const origin = this.isAllInferred ? words.allInferred : isMarked && words.inferred;
    return [origin, hasUnplaced && words.unplaced].filter(Boolean).join(' ');
  }

  /** Undefined for a register without fields, which has only its row in the summary. */
  anchorOf({ name, fields }: Register): string | undefined {
    return fields.length > 0 ? anchorOf('register', this.map.name, name) : undefined;
  }

  summary(): Part[] {
    const { words, map } = this;
    const rows = map.registers.map((register): Cell[] => [
      this.marked(register, 'place', hex(register.offset, this.offsetWidth)),
      {
        code: register.name,
        anchor: this.anchorOf(register),
      },
      ...this.accessAndReset(register),
      [
        register.windowBytes === null ? '' : `${words.windowOf(register.windowBytes)} `,
        { prose: textIn(this.language, register) },
      ],
    ]);
    const columns = [this.offsetWord(), words.register, words.access, words.reset];
    return [...prose(this.notes()), ...table([...columns, words.description], rows)];
  }

  entries(level: number): Entry[] {
    return this.map.registers
      .filter(({ fields }) => fields.length > 0)
      .map((register) => this.entry(register, level));
  }

  /** Everything, under a title. */
  whole(): Part[] {
    const text = `${this.words.registerMap}: ${this.map.name}`;
    return [{ type: 'heading', level: 1, text }, ...this.summary(), ...this.entries(2)];
  }
}

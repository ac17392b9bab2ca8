import type { Language } from '../../../../schemas/config/docs.js';
import type { Instruction, Isa, IsaEnum, Subfield } from '../../../../schemas/isa.js';
import type { Described } from '../../../../schemas/values.js';
import { hex, maskOf, maskOfAll, ones, rangeText, runsOf, widthOf } from '../../isa/bits.js';
import {
  commonOpcodeRange,
  familiesOf,
  type Family,
  fieldsOf,
  paddingMask,
  type Segment,
  segmentsOf,
} from '../../isa/layout.js';
import { type BitFieldPart, bracketedRange } from '../figures/bit-field-layout.js';
import {
  anchorOf,
  type Cell,
  code,
  type Entry,
  joined,
  labelled,
  type Part,
  prose,
  section,
  type Span,
  table,
  textIn,
} from '../manual/document.js';
import { WORDS, type Words } from '../manual/words.js';

/** A longer description does not fit in an entry's title bar. */
const MAX_PURPOSE_LENGTH = 72;
/** A longer list of values is left to its appendix. */
const MAX_VALUES_IN_ENTRY = 16;

const mnemonicLink = ({ name }: Instruction): Span => ({
  code: name,
  anchor: anchorOf('op', name),
});

function figurePart(segment: Segment, opcodeValue?: string): BitFieldPart {
  const { msb, lsb, kind } = segment;
  if (kind === 'operand') return { name: segment.operand.name, msb, lsb };
  if (kind === 'opcode') return { name: 'opcode', msb, lsb, highlighted: true, note: opcodeValue };
  return { name: kind === 'reserved' ? 'reserved' : '', msb, lsb, reserved: true };
}

/** The pages about one instruction set. Each method's `level` is that of its top headings. */
export class IsaDocument {
  private readonly words: Words;
  private readonly families: Family[];

  constructor(
    private readonly isa: Isa,
    private readonly language: Language,
  ) {
    this.words = WORDS[language];
    this.families = familiesOf(isa);
  }

  private text(item: Described): string {
    return textIn(this.language, item);
  }

  private familyOf(instruction: Instruction): string {
    return this.families.find(({ members }) => members.includes(instruction))?.name ?? '';
  }

  private figure(title: string, fields: BitFieldPart[]): Part {
    return { type: 'bit-field', figure: { title, width: this.isa.width, fields } };
  }

  private instructionWord(): Part[] {
    const { isa, words } = this;
    const opcode = commonOpcodeRange(isa);
    const place = opcode ? words.opcodeAt(bracketedRange(opcode)) : words.opcodesVary;
    const sentences = [words.wordSize(isa.width), place, words.reservedRule];
    const line: Part = { type: 'line', spans: [sentences.join(' ')] };
    if (!opcode) return [line];
    const reserved = maskOfAll(isa.reserved) & ~maskOf(opcode);
    const body = ones(isa.width) & ~maskOf(opcode) & ~reserved;
    return [
      line,
      this.figure(words.instructionWord, [
        figurePart({ ...opcode, kind: 'opcode' }),
        ...runsOf(body).map((range) => ({ ...range, name: words.body })),
        ...runsOf(reserved).map((range) => figurePart({ ...range, kind: 'reserved' })),
      ]),
    ];
  }

  private unusedOpcodes(): Span[] {
    const opcode = commonOpcodeRange(this.isa);
    if (!opcode) return [];
    const width = widthOf(opcode);
    const used = this.byOpcode().map((instruction) => BigInt(instruction.opcode.value));
    return [...used, ones(width) + 1n].flatMap((value, index) => {
      const first = (used[index - 1] ?? -1n) + 1n;
      const last = value - 1n;
      if (first > last) return [];
      return [
        { code: first === last ? hex(first, width) : `${hex(first, width)}–${hex(last, width)}` },
      ];
    });
  }

  private byOpcode(): Instruction[] {
    return this.isa.instructions.toSorted((a, b) =>
      Number(BigInt(a.opcode.value) - BigInt(b.opcode.value)),
    );
  }

  /** `withOperands` is for outputs that have no figures. */
  private opcodeMap(withOperands: boolean): Part[] {
    const { words } = this;
    const isUndescribed = this.isa.instructions.every(({ description }) => !description);
    const rows = this.byOpcode().map((instruction): Cell[] => {
      const operands = instruction.operands.map((field) => ({
        code: field.name + bracketedRange(field),
      }));
      return [
        { code: hex(instruction.opcode.value, widthOf(instruction.opcode)) },
        mnemonicLink(instruction),
        this.familyOf(instruction),
        withOperands || isUndescribed ? joined(operands) : '',
        { prose: this.text(instruction) },
      ];
    });
    const unused = this.unusedOpcodes();
    if (unused.length > 0) rows.push([joined(unused), words.unused, '', '', '']);
    const columns = [words.opcode, words.mnemonic, words.family, words.operands, words.function];
    return table(columns, rows);
  }

  private familyFigures(): Part[] {
    const { words } = this;
    const figures = this.families.flatMap(({ name, members }): Part[] => [
      { type: 'line', spans: [`${words.family} ${name}: `, ...joined(members.map(mnemonicLink))] },
      this.figure(
        `${words.family} ${name}`,
        segmentsOf(this.isa, members[0]).map((segment) => figurePart(segment)),
      ),
    ]);
    return figures.length > 0 ? [...prose(words.familiesNote), ...figures] : [];
  }

  encoding(level: number, withOperands: boolean = false): Part[] {
    const { words } = this;
    return [
      ...prose(this.text(this.isa)),
      ...section(level, words.instructionWord, this.instructionWord()),
      ...section(level, words.opcodeMap, this.opcodeMap(withOperands)),
      ...section(level, words.families, this.familyFigures()),
    ];
  }

  private fieldRow(field: Subfield, name: string = field.name): Cell[] {
    return [
      { code: rangeText(field) },
      { code: name },
      String(widthOf(field)),
      field.enum === null ? '' : { code: field.enum, anchor: anchorOf('enum', field.enum) },
      { prose: this.text(field) },
    ];
  }

  private fieldTables(instruction: Instruction): Part[] {
    const { words } = this;
    const columns = [words.bits, words.field, words.width, words.values, words.description];
    const spare = (segment: Segment): Cell[] => [
      { code: rangeText(segment) },
      '',
      String(widthOf(segment)),
      '',
      segment.kind === 'reserved' ? words.reserved : words.unassigned,
    ];
    const operands = segmentsOf(this.isa, instruction).flatMap((segment) => {
      if (segment.kind === 'opcode') return [];
      return [segment.kind === 'operand' ? this.fieldRow(segment.operand) : spare(segment)];
    });
    const flags = instruction.operands.flatMap((operand) =>
      [
        ...operand.subfields.map((part) => ({
          msb: part.msb,
          row: this.fieldRow(part, `${operand.name}.${part.name}`),
        })),
        ...runsOf(paddingMask(operand)).map((range) => ({
          msb: range.msb,
          row: spare({ ...range, kind: 'reserved' }),
        })),
      ].sort((a, b) => b.msb - a.msb),
    );
    return [
      ...labelled(words.operands, table(columns, operands)),
      ...labelled(
        words.flags,
        table(
          columns,
          flags.map(({ row }) => row),
        ),
      ),
    ];
  }

  private memberRows({ members, width }: IsaEnum): Cell[][] {
    const isSmall = members.every(({ value }) => BigInt(value) < 10n);
    return members.map((member) => [
      { code: isSmall ? member.value : hex(member.value, width) },
      { code: member.name },
      { prose: this.text(member) },
    ]);
  }

  private valueTable(instruction: Instruction): Part[] {
    const { words } = this;
    const rows = fieldsOf(instruction).flatMap((field) => {
      const values = this.isa.enums.find(({ name }) => name === field.enum);
      if (!values || values.members.length > MAX_VALUES_IN_ENTRY) return [];
      return this.memberRows(values).map((row, index): Cell[] => [
        index === 0 ? { code: field.name } : '',
        ...row,
      ]);
    });
    return table([words.field, words.value, words.name, words.meaning], rows);
  }

  entry(instruction: Instruction, level: number): Entry {
    const { words } = this;
    const { name, opcode, operands } = instruction;
    const value = hex(opcode.value, widthOf(opcode));
    const description = this.text(instruction);
    const isShort = description.length <= MAX_PURPOSE_LENGTH && !description.includes('\n');
    const syntax = joined(operands.map((operand) => ({ code: operand.name })));
    const exceptions = instruction.exceptions.map((exception): Cell[] => [
      { code: exception.name },
      { prose: this.text(exception) },
    ]);
    const parts = [
      ...table(
        [words.opcode, words.family, words.syntax],
        [[{ code: value }, this.familyOf(instruction), [{ code: name }, ' ', ...syntax]]],
      ),
      ...labelled(words.encoding, [
        this.figure(
          name,
          segmentsOf(this.isa, instruction).map((segment) => figurePart(segment, value)),
        ),
      ]),
      ...labelled(words.description, [
        ...prose(isShort ? '' : description),
        ...prose(this.text(instruction.details)),
      ]),
      ...this.fieldTables(instruction),
      ...labelled(words.values, this.valueTable(instruction)),
      ...labelled(words.pseudocode, code(instruction.pseudocode)),
      ...labelled(words.flagsAffected, prose(instruction.flagsAffected)),
      ...labelled(words.exceptions, table([words.name, words.description], exceptions)),
      ...labelled(words.example, code(instruction.example)),
    ];
    const purpose = isShort ? description : '';
    return { type: 'entry', level, title: name, purpose, anchor: anchorOf('op', name), parts };
  }

  entries(level: number): Entry[] {
    return this.isa.instructions.map((instruction) => this.entry(instruction, level));
  }

  enums(level: number): Part[] {
    const { words } = this;
    return this.isa.enums.flatMap((values): Part[] => {
      const users = this.isa.instructions.filter((instruction) =>
        fieldsOf(instruction).some((field) => field.enum === values.name),
      );
      const usedBy =
        users.length > 0 ? [` ${words.usedBy}: `, ...joined(users.map(mnemonicLink))] : [];
      return [
        { type: 'heading', level, text: values.name, anchor: anchorOf('enum', values.name) },
        ...prose(this.text(values)),
        { type: 'line', spans: [`${words.width}: ${values.width}.`, ...usedBy] },
        ...table([words.value, words.name, words.meaning], this.memberRows(values)),
      ];
    });
  }

  /** Everything, under a title. */
  whole(withOperands: boolean = false): Part[] {
    const { isa, words } = this;
    const title = `${isa.name} ${isa.version || `(${words.unversioned})`}`;
    const citation: Part = { type: 'line', spans: [`${words.citation}: ${isa.citation}`] };
    return [
      { type: 'heading', level: 1, text: title },
      ...(isa.citation ? [citation] : []),
      ...this.encoding(2, withOperands),
      ...section(2, words.reference, this.entries(3)),
      ...section(2, words.enumerations, this.enums(3)),
    ];
  }
}

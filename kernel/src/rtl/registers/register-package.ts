import type { Field, Package, Parameter, Typedef } from '../../../../schemas/design.js';
import type { Register, RegisterField, RegisterMap } from '../../../../schemas/registers.js';
import { asInferred, registerNames, UNDESCRIBED } from './register.js';

const OFFSET = /_(OFFSET|OFFS|ADDR)$|^(REG_)?(ADDR|OFFSET)_/;
const REGISTER_PACKAGE = /(^|_)(regs?|registers?|regmap|csrs?|mmio)(_|$)/i;
/** A comment above a run of constants, which does not describe the first of them. */
const HEADING = /^(register|window)s? (offsets|address|parameters|map)/i;
const PADDING = /^_*(reserved|rsvd|unused|padding)_*\d*$/i;

/** `uart_reg_pkg` gives `uart`. */
function blockName({ name }: Package): string {
  return name.replace(/(_(regs?|registers?|regmap|csrs?))?(_pkg)?$/i, '') || name;
}

function field(source: Field | Typedef, width: number, lsb: number | null): RegisterField {
  const { name, file, line, description, translations } = source;
  const unknown = { access: null, reset: null, inferred: [] };
  return { name, file, line, description, translations, ...unknown, width, lsb };
}

/** The value among the strobes of a generated struct. */
function valueIn(members: Field[] | undefined): Field | undefined {
  return members?.find(({ name }) => name === 'q' || name === 'd');
}

class PackageReader {
  private readonly block: string;
  private readonly constants: Map<string, string | null>;
  private readonly structs: Map<string, Typedef>;

  constructor(private readonly unit: Package) {
    this.block = blockName(unit);
    this.constants = new Map(unit.localparams.map(({ name, value }) => [name, value]));
    const structs = unit.types.filter(({ kind }) => kind === 'struct');
    this.structs = new Map(structs.map((type) => [type.name.toLowerCase(), type]));
  }

  /**
   * Generated structs hold the wires to and from the design, without the gaps between fields. They
   * give names and widths, and no bit positions.
   */
  private wiredFields(register: string): RegisterField[] {
    const fields = ['reg2hw', 'hw2reg']
      .flatMap((side) => this.structs.get(`${this.block}_${side}_${register}_reg_t`) ?? [])
      .flatMap((struct) => {
        const whole = valueIn(struct.fields);
        if (whole?.width) return [field({ ...struct, name: register }, whole.width, null)];
        return struct.fields.flatMap((member) => {
          const width = valueIn(member.fields)?.width;
          return width ? [field(member, width, null)] : [];
        });
      });
    return fields.filter(
      (each, index) => fields.findIndex(({ name }) => name === each.name) === index,
    );
  }

  /** A struct named after the register is the register, bit for bit. */
  private layoutOf(register: string): Typedef | undefined {
    const names = [register, `${this.block.toLowerCase()}_${register}`].flatMap((stem) => [
      `${stem}_t`,
      `${stem}_reg_t`,
      `reg_${stem}_t`,
    ]);
    return names.map((name) => this.structs.get(name)).find(Boolean);
  }

  private register(name: string, constant: Parameter): Register {
    const stem = constant.name.replace(OFFSET, '');
    const resetOf = (prefix: string): string | null =>
      this.constants.get(`${prefix}_RESVAL`) ?? this.constants.get(`${prefix}_RESET`) ?? null;
    const layout = this.layoutOf(name.toLowerCase());
    const laidOut = layout?.fields.flatMap((member) =>
      member.width && !PADDING.test(member.name) ? [field(member, member.width, member.lsb)] : [],
    );
    const fields = (laidOut ?? this.wiredFields(name.toLowerCase())).map((each) =>
      asInferred({ ...each, reset: resetOf(`${stem}_${each.name.toUpperCase()}`) }),
    );
    const { file, line } = constant;
    const isOwn = constant.description !== '' && !HEADING.test(constant.description);
    const { description, translations } = isOwn ? constant : (layout ?? UNDESCRIBED);
    return asInferred({
      name,
      file,
      line,
      description,
      translations,
      access: null,
      reset: resetOf(stem),
      offset: Number(constant.value),
      constant: constant.name,
      width: layout?.width && layout.width % 8 === 0 ? layout.width : null,
      windowBytes: Number(this.constants.get(`${stem}_SIZE`)) || null,
      fields,
    });
  }

  read(): RegisterMap[] {
    const { unit, block } = this;
    const offsets = unit.localparams.filter(
      ({ name, value }) => OFFSET.test(name) && /^\d{1,15}$/.test(value ?? ''),
    );
    const names = registerNames(
      offsets.map(({ name }) => name),
      block,
    );
    const registers = offsets.map((constant, index) => this.register(names[index] ?? '', constant));
    const laidOut = registers.filter(({ fields }) => fields.length > 0);
    if (laidOut.length < (REGISTER_PACKAGE.test(unit.name) ? 1 : 2)) return [];

    // A block with several bus ports declares each port's offsets with that port's address width.
    const ports = offsets.map(({ type }) => /(\w+)Aw\b/.exec(type)?.[1]?.toLowerCase() ?? '');
    const distinct = [...new Set(ports)];
    return distinct.map((port) => ({
      name: distinct.length > 1 && port ? `${block}_${port}` : block,
      units: [unit.id],
      file: unit.file,
      line: unit.line,
      addressing: 'byte',
      registers: registers.filter((_, index) => ports[index] === port),
    }));
  }
}

/** The maps of a package of offset constants with packed structs: one for each bus port. */
export function readRegisterPackage(unit: Package): RegisterMap[] {
  return new PackageReader(unit).read();
}

import type { Access, AddressDecoder, Register } from '../../../../schemas/registers.js';
import type { Scope } from '../constants/scope.js';
import type { Statement, Unit } from '../syntax/tree.js';
import { type AddressArm, type AddressCase, addressSpacesOf } from './address-cases.js';
import { type GeneratedField, GeneratedFields } from './generated-fields.js';
import { assignmentsIn, type Bits, ModuleLogic, READ_DATA, WRITE_DATA } from './module-logic.js';
import {
  asInferred,
  combinedReset,
  commonAccess,
  type Placed,
  type PlacedField,
  registerNames,
  shareBits,
  UNDESCRIBED,
} from './register.js';
import { dataWidth, readsIn, type Transfer, writesIn } from './transfers.js';

/** `status.busy_q` gives `busy`. */
function fieldName({ signal }: Bits): string {
  return (signal.split('.').at(-1) ?? signal).replace(/(?<=.)_(q|d|r|reg|next|i|o)$/, '');
}

function movesBusData({ isRead, arms }: AddressCase): boolean {
  const assignments = arms.flatMap(({ body }) => assignmentsIn(body));
  return isRead || assignments.some(({ value }) => WRITE_DATA.test(value));
}

/** Reads the registers of one address space. */
class SpaceReader {
  private readonly generated: GeneratedFields;
  private readonly width: number | null;
  private readonly arms: (AddressArm & { isRead: boolean })[];

  constructor(
    private readonly logic: ModuleLogic,
    private readonly cases: AddressCase[],
    private readonly module: { name: string; placeOf: (at: number) => Placed },
  ) {
    this.generated = new GeneratedFields(logic);
    this.arms = cases.flatMap(({ arms, isRead }) => arms.map((arm) => ({ isRead, ...arm })));
    this.width = dataWidth(
      logic,
      this.arms.map(({ body }) => body),
    );
  }

  /** Whether something other than the cases could read or write the register. */
  private isDecodedElsewhere(constant: string): boolean {
    const { assignments, conditions } = this.logic;
    const texts = [...conditions, ...assignments.map(({ value }) => value)];
    return texts.some((text) => text.includes(constant) && text.split(/\W+/).includes(constant));
  }

  /** `ro` or `wo` for a register that only one side decodes; otherwise undefined. */
  private oneWayAccess({ constant, offset }: AddressArm): Access | undefined {
    const sides = new Set(
      this.arms.filter((arm) => arm.constant === constant).map((arm) => arm.isRead),
    );
    if (sides.size > 1) return undefined;
    const isRead = sides.has(true);
    const opposite = this.arms.filter((arm) => arm.isRead !== isRead);
    const isNeverRead = !this.logic.assignments.some(({ target }) => READ_DATA.test(target));
    const isSettled =
      isNeverRead ||
      opposite.some((arm) => arm.offset === offset) ||
      (opposite.length > 0 && !this.isDecodedElsewhere(constant));
    if (!isSettled) return undefined;
    return isRead ? 'ro' : 'wo';
  }

  private bodiesOf({ constant }: AddressArm): Statement[] {
    return this.arms.filter((arm) => arm.constant === constant).map(({ body }) => body);
  }

  private fields(first: AddressArm, reads: Transfer[], oneWay: Access | undefined): PlacedField[] {
    const { logic } = this;
    const { file, line } = this.module.placeOf(first.at);
    const fields: PlacedField[] = [];

    const add = (field: GeneratedField): void => {
      // Of two branches that fill the same bits, the first names them.
      if (fields.some((other) => shareBits(other, field))) return;
      const isRepeated = fields.some((other) => other.name === field.name);
      const unique = isRepeated ? `${field.name}_${field.lsb}` : field.name;
      fields.push(asInferred({ file, line, ...UNDESCRIBED, ...field, name: unique }));
    };
    const addPlain = ({ lsb, width, signal }: Transfer, access: Access | undefined): void => {
      if (!signal) return;
      const reset = logic.resetOf({ ...signal, width });
      add({ name: fieldName(signal), lsb, width, access: oneWay ?? access ?? null, reset });
    };

    this.generated.of(first.constant, reads).forEach(add);
    if (fields.length === 0) {
      const writes = this.bodiesOf(first).flatMap((body) => writesIn(logic, body));
      for (const read of reads) {
        const write = writes.find(({ lsb, width }) => lsb === read.lsb && width === read.width);
        addPlain(read, write?.effect);
      }
      for (const write of writes) addPlain(write, undefined);
    }
    return fields.sort((a, b) => b.lsb - a.lsb);
  }

  private register(name: string, arm: AddressArm): Register {
    const oneWay = this.oneWayAccess(arm);
    const reads = this.bodiesOf(arm).flatMap((body) => readsIn(this.logic, body));
    const fields = this.fields(arm, reads, oneWay);
    // Bits that hold a constant or an expression are in no field, so the fields' values omit them.
    const isAllFields = reads.every(
      (read) => read.isZero || fields.some((field) => shareBits(field, read)),
    );
    return asInferred({
      name,
      ...this.module.placeOf(arm.at),
      ...UNDESCRIBED,
      access: oneWay ?? commonAccess(fields),
      reset: isAllFields ? combinedReset(fields) : null,
      offset: arm.offset,
      constant: arm.constant,
      width: this.width,
      windowBytes: null,
      fields,
    });
  }

  read(): AddressDecoder {
    const firsts = [...new Map(this.arms.toReversed().map((arm) => [arm.constant, arm])).values()];
    firsts.sort((a, b) => a.offset - b.offset || a.at - b.at);
    const names = registerNames(
      firsts.map(({ constant }) => constant),
      this.module.name,
    );
    const bytes = Math.ceil((this.width ?? 8) / 8);
    return {
      address: this.cases[0]?.address ?? '',
      addressing: firsts.every(({ offset }) => offset % bytes === 0) ? 'byte' : 'word',
      registers: firsts.map((arm, index) => this.register(names[index] ?? arm.constant, arm)),
    };
  }
}

/**
 * The registers that a module decodes with `case` statements over named addresses, or undefined.
 * `positionOf` traces an offset in the preprocessed text to its file.
 */
export function readAddressDecoders(
  unit: Unit,
  scope: Scope,
  positionOf: (at: number) => Placed,
): AddressDecoder[] | undefined {
  const logic = new ModuleLogic(unit.items, scope);
  const placeOf = (at: number): Placed => {
    const { file, line } = positionOf(at);
    return { file, line };
  };
  const decoders = addressSpacesOf(logic)
    .filter((cases) => cases.some(movesBusData))
    .map((cases) => new SpaceReader(logic, cases, { name: unit.name, placeOf }).read());
  return decoders.length > 0 ? decoders : undefined;
}

import type { Access, RegisterField } from '../../../../schemas/registers.js';
import { parseExpression } from '../syntax/expression.js';
import type { Argument, Instantiation } from '../syntax/tree.js';
import type { Bits, ModuleLogic } from './module-logic.js';
import type { Transfer } from './transfers.js';

const SOFTWARE_ACCESS: Record<string, Access> = {
  RW: 'rw',
  RO: 'ro',
  WO: 'wo',
  W1C: 'w1c',
  W1S: 'w1s',
  W0C: 'w0c',
  RC: 'rc',
};

export type GeneratedField = Pick<RegisterField, 'name' | 'access' | 'reset' | 'width'> & {
  lsb: number;
};

const valueOf = (list: Argument[] | undefined, name: string): string =>
  list?.find((each) => each.name === name)?.value ?? '';

/**
 * OpenTitan's generator gives each field an instance `u_<register>_<field>`, which software reads
 * through its port `qs` and writes through `we` and `wd`.
 */
export class GeneratedFields {
  private readonly byReadSignal = new Map<string, Instantiation>();
  /** The leading words of each field's instance name. */
  private readonly beginnings = new Set<string>();
  private readonly byWriteEnable = new Map<string, Instantiation[]>();

  constructor(private readonly logic: ModuleLogic) {
    for (const instance of logic.instances.values()) {
      if (!instance.connections.some(({ name }) => name === 'qs')) continue;
      for (const { index } of instance.name.matchAll(/_|$/g))
        this.beginnings.add(instance.name.slice(0, index));
      this.byReadSignal.set(valueOf(instance.connections, 'qs'), instance);
      const enable = valueOf(instance.connections, 'we').replace(/(_gated)?_we$/, '');
      this.byWriteEnable.set(enable, [...(this.byWriteEnable.get(enable) ?? []), instance]);
    }
  }

  /** Where the field's `wd` lies in the write data. */
  private writtenBits({ connections }: Instantiation): Bits | undefined {
    const data = valueOf(connections, 'wd');
    const bits = this.logic.bitsOf(this.logic.soleDriver(data) ?? parseExpression(data));
    return bits?.isSelect ? bits : undefined;
  }

  /** A register on another clock is put together there, and crosses to the bus whole. */
  private readsAcrossClocks(whole: string): Pick<Transfer, 'lsb' | 'signal'>[] {
    return this.logic.assignments
      .filter(({ target }) => target.startsWith(whole))
      .flatMap(({ target, value }) => {
        const bits = this.logic.bitsOf(parseExpression(target));
        const signal = this.logic.bitsOf(parseExpression(value));
        return bits?.signal === whole ? [{ lsb: bits.lsb, signal }] : [];
      });
  }

  private field(
    register: string,
    instance: Instantiation,
    lsb: number,
    isRead: boolean,
  ): GeneratedField[] {
    const { parameters } = instance;
    const width = this.logic.integer(valueOf(parameters, 'DW'));
    const reset = this.logic.integer(valueOf(parameters, 'RESVAL'));
    const stated =
      SOFTWARE_ACCESS[/SwAccess(\w+)$/.exec(valueOf(parameters, 'SwAccess'))?.[1] ?? ''];
    // A field that the design itself holds has no stated access, and a write may have any effect.
    const plain = isRead ? (this.writtenBits(instance) ? null : 'ro') : 'wo';
    const stem = instance.name.replace(/^u_/, '');
    const name = stem.startsWith(`${register}_`) ? stem.slice(register.length + 1) : stem;
    if (width === null) return [];
    return [
      {
        name,
        lsb,
        width: Number(width),
        access: stated ?? plain,
        reset: reset === null ? null : String(reset),
      },
    ];
  }

  /** `UART_FIFO_CTRL_OFFSET` gives `fifo_ctrl`: the longest ending that instances are named after. */
  private registerOf(constant: string): string {
    const words = constant
      .toLowerCase()
      .replace(/_offset$/, '')
      .split('_');
    const endings = words.map((_, start) => words.slice(start).join('_'));
    return endings.find((ending) => this.beginnings.has(`u_${ending}`)) ?? constant;
  }

  /** Empty for a register that is not built this way. `reads` is what its arm puts on the bus. */
  of(constant: string, reads: Transfer[]): GeneratedField[] {
    const register = this.registerOf(constant);
    const crossing = this.logic.instances.get(`u_${register}_cdc`)?.connections;
    const parts = crossing ? this.readsAcrossClocks(valueOf(crossing, 'dst_qs_i')) : reads;
    const read = new Map<Instantiation, number>();
    for (const { signal, lsb } of parts) {
      const instance = signal && this.byReadSignal.get(signal.signal);
      if (instance) read.set(instance, lsb);
    }
    const enable = crossing ? valueOf(crossing, 'dst_we_o').replace(/_we$/, '') : register;
    const onlyWritten = (this.byWriteEnable.get(enable) ?? []).filter((each) => !read.has(each));
    return [
      ...[...read].flatMap(([instance, lsb]) => this.field(register, instance, lsb, true)),
      ...onlyWritten.flatMap((instance) => {
        const bits = this.writtenBits(instance);
        return bits ? this.field(register, instance, bits.lsb, false) : [];
      }),
    ];
  }
}

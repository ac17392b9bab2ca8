import type { Access } from '../../../../schemas/registers.js';
import type { ModuleLogic } from './module-logic.js';
import { type Transfer, writesOf } from './transfers.js';

const SOFTWARE_ACCESS: Record<string, Access> = {
  RW: 'rw',
  RO: 'ro',
  WO: 'wo',
  W1C: 'w1c',
  W1S: 'w1s',
  W0C: 'w0c',
  RC: 'rc',
};

export interface GeneratedField {
  name: string;
  access: Access | null;
  reset: string | null;
}

/**
 * A generator such as OpenTitan's gives each field an instance `u_<register>_<field>`, which is read
 * as `<register>_<field>_qs` and written as `<register>_<field>_wd`.
 */
export class GeneratedFields {
  private readonly written: { stem: string; lsb: number; width: number }[];

  constructor(private readonly logic: ModuleLogic) {
    this.written = logic.assignments
      .filter(({ target }) => target.endsWith('_wd'))
      .flatMap(({ target, value }) =>
        writesOf(logic, target, value).map((write) => ({ ...write, stem: target.slice(0, -3) })),
      );
  }

  /** A field that cannot be read shows as zeros, so only the write side names it. */
  private stemOf(register: string, { signal, lsb, width }: Transfer): string | undefined {
    if (signal) return /^(\w+)_qs$/.exec(signal.signal)?.[1];
    const isOwn = (stem: string): boolean => {
      const enable = this.logic.instances
        .get(`u_${stem}`)
        ?.connections.find(({ name }) => name === 'we');
      return enable?.value.replace(/(_gated)?_we$/, '') === register;
    };
    return this.written.find((each) => each.lsb === lsb && each.width === width && isOwn(each.stem))
      ?.stem;
  }

  find(registerName: string, read: Transfer): GeneratedField | undefined {
    const register = registerName.toLowerCase();
    const stem = this.stemOf(register, read);
    if (stem === undefined) return undefined;
    const name = stem.startsWith(`${register}_`) ? stem.slice(register.length + 1) : stem;
    const parameters = this.logic.instances.get(`u_${stem}`)?.parameters ?? [];
    const parameter = (wanted: string): string | undefined =>
      parameters.find((each) => each.name === wanted)?.value;
    const stated = SOFTWARE_ACCESS[/SwAccess(\w+)$/.exec(parameter('SwAccess') ?? '')?.[1] ?? ''];
    // A field that the design itself holds has no stated access, and a write may have any effect.
    const isWritten = this.written.some((each) => each.stem === stem);
    const plain = read.signal ? (isWritten ? null : 'ro') : 'wo';
    const reset = this.logic.integer(parameter('RESVAL') ?? '');
    return { name, access: stated ?? plain, reset: reset === null ? null : String(reset) };
  }
}

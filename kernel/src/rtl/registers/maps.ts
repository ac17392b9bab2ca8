import type { Design, Module, Package } from '../../../../schemas/design.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { AddressDecoder, Register, RegisterMap } from '../../../../schemas/registers.js';
import { nearestTo } from '../nearest-file.js';
import { checkRegisterMap, hexOffset, registerError } from './check.js';
import { completed, sameName, withDecoded, withStated } from './merge.js';
import { readRegisterPackage } from './register-package.js';
import { readRegisterTags } from './tags.js';

export interface RegisterMaps {
  maps: RegisterMap[];
  diagnostics: Diagnostic[];
}

function emptyMap({ name, id, file, line }: Module | Package): RegisterMap {
  return { name, units: [id], file, line, addressing: 'byte', registers: [] };
}

class MapCollector {
  private readonly maps: RegisterMap[];
  private readonly diagnostics: Diagnostic[] = [];

  constructor(private readonly design: Design) {
    this.maps = design.packages.flatMap(readRegisterPackage);
  }

  /** A decoder of a package's offsets completes that package's map; any other is a map itself. */
  private addDecoder(module: Module, decoder: AddressDecoder): void {
    const decoded = new Map(decoder.registers.map((register) => [register.constant, register]));
    const imported = this.design.packages.filter(({ name }) => module.imports.includes(name));
    const candidates = imported
      .flatMap(({ id }) => this.maps.filter(({ units }) => units[0] === id))
      .filter(({ registers }) => registers.some(({ constant }) => decoded.has(constant)));
    const declared = nearestTo(module.file, candidates, ({ file }) => file);
    if (!declared) {
      const { address, ...rest } = decoder;
      const suffix = (module.addressDecoders?.length ?? 0) > 1 ? `_${address}` : '';
      this.maps.push({ ...emptyMap(module), ...rest, name: module.name + suffix });
      return;
    }
    declared.units.push(module.id);
    declared.registers = declared.registers.map((register) => {
      const found = decoded.get(register.constant);
      return found ? withDecoded(register, found) : register;
    });
  }

  private addTags(unit: Module | Package): void {
    const { registers, diagnostics } = readRegisterTags(unit, this.design);
    this.diagnostics.push(...diagnostics);
    if (registers.length === 0) return;
    const own = this.maps.filter(({ units }) => units.includes(unit.id));
    if (own.length === 0) this.maps.push((own[0] = emptyMap(unit)));

    const unclaimed = new Set(own.flatMap((map) => map.registers));
    for (const stated of registers) {
      const matchers: ((found: Register) => boolean)[] = [
        (found) => stated.constant !== null && found.constant === stated.constant,
        (found) => sameName(found, stated),
        (found) =>
          found.offset === stated.offset && !registers.some((each) => sameName(each, found)),
      ];
      const found = matchers.map((matches) => [...unclaimed].find(matches)).find(Boolean);
      const map = own.find((each) => found && each.registers.includes(found)) ?? own[0]!;
      if (!found) {
        map.registers = [...map.registers, { ...stated, width: stated.width ?? usualWidth(map) }];
        continue;
      }
      unclaimed.delete(found);
      const merged = withStated(stated, found);
      map.registers = map.registers.map((each) => (each === found ? merged : each));
      if (merged.offset === found.offset) continue;
      const message = `\\reg puts ${stated.name} at ${hexOffset(stated.offset)}, but the code has it at ${hexOffset(found.offset)}. Write ${found.constant} as its offset.`;
      this.diagnostics.push(registerError('register-mismatch', stated, message));
    }
  }

  collect(): RegisterMaps {
    const { modules, packages } = this.design;
    for (const module of modules)
      for (const decoder of module.addressDecoders ?? []) this.addDecoder(module, decoder);
    for (const unit of [...packages, ...modules]) this.addTags(unit);
    const maps = this.maps.map((map) => ({
      ...map,
      registers: map.registers.map(completed).sort((a, b) => a.offset - b.offset),
    }));
    const problems = maps.flatMap((map) => [...checkRegisterMap(map)]);
    return { maps, diagnostics: [...this.diagnostics, ...problems] };
  }
}

/** The width of the bus, where the code shows it. */
function usualWidth({ registers }: RegisterMap): number | null {
  return registers.find(({ inferred }) => inferred.includes('place'))?.width ?? null;
}

/** Every register map of a design: stated in doc tags, inferred from the code, or both. */
export function registerMapsOf(design: Design): RegisterMaps {
  return new MapCollector(design).collect();
}

import type { Design, DesignUnit, Instance, Module } from '../../../schemas/design.js';
import { unitsOf } from '../rtl/units.js';

/** Look-ups by id over a design. */
export class DesignIndex {
  private readonly modules: Map<string, Module>;
  private readonly units: Map<string, DesignUnit>;
  private readonly users = new Map<string, { parent: Module; instance: Instance }[]>();

  constructor(readonly design: Design) {
    this.modules = new Map(design.modules.map((module) => [module.id, module]));
    this.units = new Map(unitsOf(design).map((unit) => [unit.id, unit]));
    for (const parent of design.modules) {
      for (const instance of parent.instances) {
        if (instance.moduleId === null) continue;
        if (!this.users.has(instance.moduleId)) this.users.set(instance.moduleId, []);
        this.users.get(instance.moduleId)?.push({ parent, instance });
      }
    }
  }

  module(id: string | null | undefined): Module | undefined {
    return this.modules.get(id ?? '');
  }

  unit(id: string | null | undefined): DesignUnit | undefined {
    return this.units.get(id ?? '');
  }

  isInterface(id: string | null): boolean {
    return this.unit(id) !== undefined && this.module(id) === undefined;
  }

  /** Every place where a module or an interface is instantiated. */
  instancesOf(id: string): { parent: Module; instance: Instance }[] {
    return this.users.get(id) ?? [];
  }

  tops(): Module[] {
    return this.design.tops.flatMap((id) => this.module(id) ?? []);
  }
}

import type { Design, DesignUnit } from '../../../schemas/design.js';

export function unitsOf(design: Pick<Design, 'modules' | 'interfaces' | 'packages'>): DesignUnit[] {
  return [...design.modules, ...design.interfaces, ...design.packages];
}

import type { Bus, Module, Port } from '../../../../../schemas/design.js';
import type { Side } from '../model/graph.js';

/** The side that `\layout` gives to any of `names`. */
export function requestedSide(module: Module, names: readonly string[]): Side | undefined {
  return (['left', 'right'] as const).find((side) =>
    names.some((name) => module.layout[side].includes(name)),
  );
}

/** Transfers come in from the left and leave to the right, unless `\layout` says otherwise. */
export function sideOf(module: Module, ports: Port[], bus?: Bus): Side {
  const requested = requestedSide(module, [
    ...(bus ? [bus.name] : []),
    ...ports.map(({ name }) => name),
  ]);
  if (requested) return requested;
  if (bus?.role) return bus.role === 'manager' ? 'right' : 'left';
  const outputs = ports.filter(({ direction }) => direction === 'output').length;
  return outputs * 2 > ports.length ? 'right' : 'left';
}

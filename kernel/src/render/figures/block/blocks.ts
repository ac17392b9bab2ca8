import type { Instance, Module } from '../../../../../schemas/design.js';
import { groupBy } from '../../../io/groups.js';
import { maxOf } from '../../../io/totals.js';
import { ellipsize } from '../../../io/words.js';
import type { DesignIndex } from '../../design-index.js';
import { blockClass } from '../model/block-class.js';
import type { GraphNode } from '../model/graph.js';
import { copiesMark } from '../model/names.js';
import { figureWords, type Label } from '../model/words.js';
import type { Link } from './connectivity.js';
import { requestedSide } from './sides.js';

const NAME_LENGTH = 30;

function blockNode(id: string, members: Instance[], module: Module, index: DesignIndex): GraphNode {
  const names = members.map(({ name }) => name);
  const side = requestedSide(module, names);
  const common = { id, shape: 'block', stacked: true, side, pinned: side !== undefined } as const;
  const tooltip = members
    .slice(0, 40)
    .map((member) => `${member.name}: ${member.module}`)
    .join('\n');
  const kinds = [...new Set(members.map((member) => member.module))];
  const [first] = members;
  if (!first || kinds.length > 1) {
    const lines: Label[] = kinds.slice(0, 3).map((kind) => ellipsize(kind, NAME_LENGTH));
    if (kinds.length > 3) lines.push(figureWords.more(kinds.length - 3));
    return {
      ...common,
      fill: 'compute',
      dashed: true,
      tooltip,
      lines: [figureWords.otherInstances(members.length), ...lines],
    };
  }
  const moduleName = ellipsize(first.module, NAME_LENGTH);
  return {
    ...common,
    fill: blockClass(first.module, index.module(first.moduleId)),
    lines:
      members.length > 1
        ? [moduleName, figureWords.instances(members.length)]
        : [ellipsize(first.name, NAME_LENGTH) + copiesMark(first.count), moduleName],
    stacked: members.length > 1 || first.count !== 1,
    dashed: members.every(({ active }) => active !== true),
    link: first.moduleId ?? undefined,
    tooltip,
  };
}

/** How much an instance matters to the picture: its wiring, and whether anything lies beneath it. */
function weights(
  instances: Instance[],
  links: readonly Link[],
  index: DesignIndex,
): Map<Instance, number> {
  const weight = new Map(
    instances.map((instance) => {
      const child = index.module(instance.moduleId);
      return [
        instance,
        child
          ? Math.log2(2 + child.endLine - child.line) + Math.min(child.instances.length, 10)
          : 0,
      ];
    }),
  );
  for (const endpoint of links.flatMap(({ from, to }) => [from, to])) {
    if (endpoint.kind === 'instance')
      weight.set(endpoint.instance, (weight.get(endpoint.instance) ?? 0) + 0.5);
  }
  return weight;
}

export interface Blocks {
  nodes: GraphNode[];
  idOf: Map<Instance, string>;
  isFolded: boolean;
}

/**
 * One block an instance. Past `limit`, instances of one module share a block, most numerous first;
 * if that is not enough, the least important blocks become one.
 */
export function foldInstances(
  instances: Instance[],
  limit: number,
  links: readonly Link[],
  module: Module,
  index: DesignIndex,
): Blocks {
  const families = [...groupBy(instances, (instance) => instance.module).values()];
  const folded = new Set<Instance[]>();
  let size = instances.length;
  for (const family of families.toSorted((left, right) => right.length - left.length)) {
    if (size <= limit) break;
    folded.add(family);
    size -= family.length - 1;
  }
  let groups = families.flatMap((family) =>
    folded.has(family) ? [family] : family.map((instance) => [instance]),
  );
  if (groups.length > limit) {
    const weight = weights(instances, links, index);
    const weigh = (group: Instance[]): number => maxOf(group, (member) => weight.get(member) ?? 0);
    const minor = new Set(
      groups.toSorted((left, right) => weigh(right) - weigh(left)).slice(limit - 1),
    );
    groups = [...groups.filter((group) => !minor.has(group)), [...minor].flat()];
  }
  return {
    nodes: groups.map((members, position) => blockNode(`b${position}`, members, module, index)),
    idOf: new Map(
      groups.flatMap((members, position) =>
        members.map((member) => [member, `b${position}`] as const),
      ),
    ),
    isFolded: groups.length < instances.length,
  };
}

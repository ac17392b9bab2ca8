import type { Design, Instance, Module } from '../../../schemas/design.js';
import type { TreeNode } from '../../../schemas/view.js';

function remarksOn({ active, count, moduleId }: Instance): string[] {
  const remarks = count !== null && count > 1 ? [`×${count}`] : [];
  if (active !== true) remarks.push(active === false ? 'off by default' : 'may be off');
  if (moduleId === null) remarks.push('not in the design');
  return remarks;
}

/**
 * The instances under each top module. A module is opened once, where it first appears, which keeps
 * the tree as small as the source and ends recursion.
 */
export function hierarchy(design: Design): TreeNode[] {
  const modules = new Map(design.modules.map((module) => [module.id, module]));
  const opened = new Set<Module>();
  const childrenOf = (module: Module): TreeNode[] => {
    opened.add(module);
    return module.instances.map((instance) => {
      const child = modules.get(instance.moduleId ?? '');
      const isRepeat = child !== undefined && opened.has(child) && child.instances.length > 0;
      const remarks = [...remarksOn(instance), ...(isRepeat ? ['as above'] : [])];
      return {
        label: instance.scope ? `${instance.scope}.${instance.name}` : instance.name,
        note: [instance.module, ...remarks].join(', '),
        children: child && !isRepeat ? childrenOf(child) : [],
      };
    });
  };
  return design.tops.flatMap((id) => {
    const top = modules.get(id);
    return top ? [{ label: top.name, children: childrenOf(top) }] : [];
  });
}

import type { Severity } from '../../../schemas/diagnostic.js';

/** Whether any diagnostic or finding is an error, which makes a command's exit status 1. */
export function hasErrors(...lists: (readonly { severity: Severity }[])[]): boolean {
  return lists.some((list) => list.some(({ severity }) => severity === 'error'));
}

/** The errors and the warnings. */
export function withoutInfo<Item extends { severity: Severity }>(items: readonly Item[]): Item[] {
  return items.filter(({ severity }) => severity !== 'info');
}

import type { Diagnostics, Named } from './diagnostics.js';
import { type CodeLanguage, KEYWORDS } from './keywords.js';

/** Each item whose key an earlier item has, with that earlier item. */
export function repeats<T>(items: readonly T[], keyOf: (item: T) => string): [T, T][] {
  const first = new Map<string, T>();
  return items.flatMap((item): [T, T][] => {
    const earlier = first.get(keyOf(item));
    if (earlier !== undefined) return [[item, earlier]];
    first.set(keyOf(item), item);
    return [];
  });
}

/** Reports blank names, and names that are repeated once `spell` has written them. */
export function checkNames(
  diagnostics: Diagnostics,
  kind: string,
  items: readonly Named[],
  spell: (name: string) => string = (name) => name,
): void {
  const isBlank = ({ name }: Named): boolean => name.trim() === '';
  for (const item of items.filter(isBlank))
    diagnostics.error('blank-name', item, `the ${kind} has a blank name. Name it.`);
  const named = items.filter((item) => !isBlank(item));
  for (const [item, earlier] of repeats(named, ({ name }) => spell(name))) {
    const clash =
      item.name === earlier.name
        ? 'is already declared'
        : `becomes the same identifier as ${earlier.name}`;
    diagnostics.error(
      'duplicate-name',
      item,
      `${kind} ${item.name} ${clash} on line ${earlier.line}. Rename one of them.`,
    );
  }
}

export function warnOfKeyword(
  diagnostics: Diagnostics,
  item: Named,
  languages: readonly CodeLanguage[],
): void {
  const clashes = languages.filter((language) => KEYWORDS[language].has(item.name));
  if (clashes.length === 0) return;
  diagnostics.warning(
    'keyword-name',
    item,
    `${item.name} is a keyword in ${clashes.join(' and ')}, where generated code calls it ${item.name}_. Rename it to have one name everywhere.`,
  );
}

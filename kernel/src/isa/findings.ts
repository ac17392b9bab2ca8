import type { Diagnostic, Severity } from '../../../schemas/diagnostic.js';
import { UserError } from '../io/errors.js';
import { compareText } from '../io/words.js';

/** Where something is declared. `key` is its path in a TOML file. */
export interface Place {
  file: string;
  line: number;
  key?: string;
}

/** Collects every finding of a check, so that one run shows them all. */
export class Findings {
  private readonly diagnostics: Diagnostic[] = [];

  add(severity: Severity, code: string, { file, line, key }: Place, message: string): void {
    const text = key ? `${key}: ${message}` : message;
    this.diagnostics.push({ severity, code, file, line, message: text });
  }

  error(code: string, place: Place, message: string): void {
    this.add('error', code, place, message);
  }

  warning(code: string, place: Place, message: string): void {
    this.add('warning', code, place, message);
  }

  /** By file and line. */
  sorted(): Diagnostic[] {
    return this.diagnostics.toSorted(
      (a, b) => compareText(a.file ?? '', b.file ?? '') || (a.line ?? 0) - (b.line ?? 0),
    );
  }
}

/** Nothing is generated from a description with errors, since it would be wrong. */
export function refuseErrors(diagnostics: readonly Diagnostic[]): void {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length === 0) return;
  throw new UserError(
    errors.map(({ file, line, message }) => `${file}:${line}: ${message}`).join('\n'),
  );
}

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
  findings: Findings,
  kind: string,
  items: readonly (Place & { name: string })[],
  spell: (name: string) => string = (name) => name,
): void {
  const isBlank = ({ name }: { name: string }): boolean => name.trim() === '';
  for (const item of items.filter(isBlank))
    findings.error('blank-name', item, `the ${kind} has a blank name. Name it.`);
  const named = items.filter((item) => !isBlank(item));
  for (const [item, earlier] of repeats(named, ({ name }) => spell(name))) {
    const clash =
      item.name === earlier.name
        ? 'is already declared'
        : `becomes the same identifier as ${earlier.name}`;
    findings.error(
      'duplicate-name',
      item,
      `${kind} ${item.name} ${clash} on line ${earlier.line}. Rename one of them.`,
    );
  }
}

import type { Diagnostic, Severity } from '../../../schemas/diagnostic.js';
import { UserError } from '../io/errors.js';
import { compareText } from '../io/words.js';

/** Where something is declared. `key` is its path in a TOML file. */
export interface Place {
  file: string;
  line: number;
  key?: string;
}

export type Named = Place & { name: string };

/** Collects every diagnostic of a check, so that one run shows them all. */
export class Diagnostics {
  private readonly items: Diagnostic[] = [];

  add(severity: Severity, code: string, { file, line, key }: Place, message: string): void {
    const text = key ? `${key}: ${message}` : message;
    this.items.push({ severity, code, file, line, message: text });
  }

  error(code: string, place: Place, message: string): void {
    this.add('error', code, place, message);
  }

  warning(code: string, place: Place, message: string): void {
    this.add('warning', code, place, message);
  }

  /** By file and line. */
  sorted(): Diagnostic[] {
    return this.items.toSorted(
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

/** Reads `docstrings.toml` and merges it into a design. */
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Design, DesignUnit, Documented } from '../../../../schemas/design.js';
import { type Docstring, Docstrings, DOCSTRINGS_VERSION } from '../../../../schemas/docstrings.js';
import { didYouMean } from '../../io/nearest.js';
import { relativePath } from '../../io/paths.js';
import { type KeyPath, readToml, type TomlDocument, validateVersionedToml } from '../../io/toml.js';
import { unitsOf } from '../units.js';

export const DOCSTRINGS_FILE = 'docstrings.toml';

/** The key that tells a unit from others of its name. `root` is the folder of `docstrings.toml`. */
export function qualifiedKey(unit: DesignUnit, root: string, cwd: string): string {
  return `${relativePath(root, path.resolve(cwd, unit.file))}#${unit.name}`;
}

export function docstringsIn(document: TomlDocument): Docstrings {
  return validateVersionedToml(document, Docstrings, DOCSTRINGS_VERSION);
}

export async function readDocstrings(
  root: string,
  cwd: string,
): Promise<{ document: TomlDocument; docstrings: Docstrings } | undefined> {
  const file = path.join(root, DOCSTRINGS_FILE);
  if (!existsSync(file)) return undefined;
  const document = await readToml(relativePath(cwd, file), cwd);
  return { document, docstrings: docstringsIn(document) };
}

function byLanguage(docstring: Docstring | undefined): { en: string; ko: string } {
  const { en = '', ko = '' } =
    typeof docstring === 'string' ? { en: docstring } : (docstring ?? {});
  return { en: en.trim(), ko: ko.trim() };
}

function fill(target: Documented, docstring: Docstring | undefined): void {
  const { en, ko } = byLanguage(docstring);
  target.description ||= en;
  if (ko) target.translations = { ko, ...target.translations };
}

function membersOf(
  unit: DesignUnit,
): Record<'parameters' | 'ports' | 'fsms', [string, Documented][]> {
  const named = (items: (Documented & { name: string })[]): [string, Documented][] =>
    items.map((item) => [item.name, item]);
  return {
    parameters: named([...('parameters' in unit ? unit.parameters : []), ...unit.localparams]),
    ports: named([
      ...('ports' in unit ? unit.ports : []),
      ...('signals' in unit ? unit.signals : []),
    ]),
    fsms: 'fsms' in unit ? unit.fsms.map((fsm) => [fsm.register, fsm]) : [],
  };
}

/**
 * Fills what the sources leave undescribed, and reports text for things that do not exist.
 * A design that is only a part of the project says nothing of the modules that it lacks.
 */
export async function mergeDocstrings(
  design: Design,
  root: string,
  cwd: string,
  isWholeProject: boolean,
): Promise<void> {
  const found = await readDocstrings(root, cwd);
  if (!found) return;
  const { document, docstrings } = found;
  const units = unitsOf(design);
  const byKey = new Map<string, DesignUnit[]>();
  for (const unit of units) {
    for (const key of [unit.name, qualifiedKey(unit, root, cwd)])
      byKey.set(key, [...(byKey.get(key) ?? []), unit]);
  }
  const stale = (keys: KeyPath, message: string, name: string, candidates: string[]): void => {
    const line = document.lineOf(['modules', ...keys]);
    const sourceLine = document.text.split('\n')[line - 1]!.trimEnd();
    const fix = didYouMean(name, candidates) || ' Remove the entry, or move its text.';
    design.diagnostics.push({
      severity: 'warning',
      code: 'stale-docstring',
      file: document.file,
      line,
      column: 1,
      message: message + fix,
      sourceLine,
    });
  };
  const hasText = (docstring: Docstring | undefined): boolean =>
    Object.values(byLanguage(docstring)).some(Boolean);
  // The first text wins, so entries for one file come before those for a name.
  const entries = Object.entries(docstrings.modules ?? {}).sort(
    ([left], [right]) => Number(right.includes('#')) - Number(left.includes('#')),
  );
  for (const [key, entry] of entries) {
    const targets = byKey.get(key) ?? [];
    if (targets.length === 0) {
      const texts = [
        entry.description,
        ...[entry.parameters, entry.ports, entry.fsms].flatMap((each) => Object.values(each ?? {})),
      ];
      if (isWholeProject && texts.some(hasText))
        stale([key], `The design has no module "${key}".`, key, [...byKey.keys()]);
      continue;
    }
    for (const unit of targets) fill(unit, entry.description);
    for (const [section, noun] of [
      ['parameters', 'parameter'],
      ['ports', 'port'],
      ['fsms', 'state machine'],
    ] as const) {
      const members = targets.flatMap((unit) => membersOf(unit)[section]);
      for (const [name, docstring] of Object.entries(entry[section] ?? {}).filter(([, each]) =>
        hasText(each),
      )) {
        const matching = members.filter(([each]) => each === name);
        for (const [, member] of matching) fill(member, docstring);
        if (matching.length === 0)
          stale(
            [key, section, name],
            `${key} has no ${noun} "${name}".`,
            name,
            members.map(([each]) => each),
          );
      }
    }
    const states = targets.flatMap((unit) =>
      'fsms' in unit ? unit.fsms.flatMap((fsm) => fsm.states) : [],
    );
    for (const name of entry.terminal ?? []) {
      const matching = states.filter((state) => state.name === name);
      for (const state of matching) state.intendedTerminal = true;
      if (matching.length === 0)
        stale(
          [key, 'terminal'],
          `${key} has no state "${name}".`,
          name,
          states.map((state) => state.name),
        );
    }
  }
}

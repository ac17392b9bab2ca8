/** Writes to `docstrings.toml`, keeping every word and comment that is already in it. */
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Design, DesignUnit } from '../../../../schemas/design.js';
import { type Docstrings, DOCSTRINGS_VERSION } from '../../../../schemas/docstrings.js';
import { writeAtomically } from '../../io/atomic.js';
import { relativePath } from '../../io/paths.js';
import { encodeText, readText } from '../../io/text.js';
import { unitsOf } from '../units.js';
import { isDocumented } from './coverage.js';
import { DOCSTRINGS_FILE, qualifiedKey, readDocstrings } from './docstrings.js';
import { editToml, type TomlEntry } from './edit-toml.js';

export const HEAD = `# Descriptions for what the sources leave undocumented. A comment in a source wins over its entry here.
# Text is Markdown. For two languages, write { en = "...", ko = "..." }.
# \`pccx docs port\` adds slots for new modules, parameters and ports, and keeps all that you write.
version = ${DOCSTRINGS_VERSION}
`;

/** The table of `docstrings.toml` that describes a unit: the one that is there, or else its name if that is unique. */
export function docstringKey(
  unit: DesignUnit,
  design: Design,
  root: string,
  cwd: string,
  present?: Docstrings,
): string {
  const qualified = qualifiedKey(unit, root, cwd);
  if (present?.modules?.[qualified]) return qualified;
  const isUnique = unitsOf(design).every((other) => other === unit || other.name !== unit.name);
  return isUnique ? unit.name : qualified;
}

function slotsOf(unit: DesignUnit, key: string, root: string, cwd: string): TomlEntry[] {
  const slot = (keys: string[], comment: string): TomlEntry => ({
    keys: ['modules', key, ...keys],
    value: '',
    comment,
  });
  const slots = isDocumented(unit)
    ? []
    : [slot(['description'], relativePath(root, path.resolve(cwd, unit.file)))];
  if (!('fsms' in unit)) return slots;
  for (const { name, type, expression } of unit.parameters.filter((each) => !isDocumented(each))) {
    slots.push(
      slot(
        ['parameters', name],
        [type, expression === null ? '' : `default ${expression.slice(0, 60)}`]
          .filter(Boolean)
          .join(', '),
      ),
    );
  }
  for (const { name, direction, type, unpacked } of unit.ports.filter(
    (each) => !isDocumented(each),
  )) {
    slots.push(slot(['ports', name], `${direction} ${type} ${unpacked}`.trim()));
  }
  return [...new Map(slots.map((each) => [each.keys.join('\n'), each])).values()];
}

/** Applies entries to the project's `docstrings.toml`, making the file if need be. Gives how many changed it. */
async function writeDocstrings(
  root: string,
  cwd: string,
  entries: readonly TomlEntry[],
  replace: boolean,
): Promise<number> {
  const file = path.join(root, DOCSTRINGS_FILE);
  const isNew = !existsSync(file);
  const saved = isNew
    ? { text: HEAD, encoding: 'utf-8', hasByteOrderMark: false }
    : await readText(file);
  const name = relativePath(cwd, file);
  const { text, changed } = editToml(
    saved.text.trim() === '' ? HEAD : saved.text,
    name,
    entries,
    replace,
  );
  if (isNew || changed > 0) await writeAtomically(file, encodeText(text, saved, name));
  return changed;
}

/** Adds an empty slot for each undocumented module, parameter and port that has none. Gives how many. */
export async function addSlots(design: Design, root: string, cwd: string): Promise<number> {
  const present = (await readDocstrings(root, cwd))?.docstrings;
  const entries = unitsOf(design).flatMap((unit) =>
    slotsOf(unit, docstringKey(unit, design, root, cwd, present), root, cwd),
  );
  return writeDocstrings(root, cwd, entries, false);
}

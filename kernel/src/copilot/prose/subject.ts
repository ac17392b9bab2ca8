/** A module's source, and what in it is open to a draft. */
import { realpath } from 'node:fs/promises';
import path from 'node:path';
import type { Language } from '../../../../schemas/config/docs.js';
import type { Base, Slot } from '../../../../schemas/copilot.js';
import type { Design, Documented, Module } from '../../../../schemas/design.js';
import { relativePath } from '../../io/paths.js';
import { readText } from '../../io/text.js';
import { maxOf } from '../../io/totals.js';
import { unitsOf } from '../../rtl/units.js';

export interface Task {
  language: Language;
  into: 'source' | 'docstrings';
  /** Also draft what already has a description. */
  rewrite: boolean;
}

export interface Subject {
  module: Module;
  base: Base;
  slots: Slot[];
}

const HANGUL = /\p{Script=Hangul}/u;
/** What stands between two words of a comment that runs over several lines. */
const WORD_GAP = String.raw`(?:[ \t]+|[ \t]*(?:\r\n?|\n)[ \t]*(?://[/!]?|\*)?[ \t]*)`;
const MAX_REWRITE_LENGTH = 2000;

/** How `copilot edit` names a slot. */
export function slotKey({ kind, name }: Pick<Slot, 'kind' | 'name'>): string {
  return kind === 'module' ? kind : `${kind}:${name}`;
}

function describables(module: Module): (Documented & Pick<Slot, 'kind' | 'name'>)[] {
  const all = [
    { ...module, kind: 'module' as const },
    ...module.parameters.map((each) => ({ ...each, kind: 'parameter' as const })),
    ...module.ports.map((each) => ({ ...each, kind: 'port' as const })),
    ...module.fsms.map((each) => ({ ...each, name: each.register, kind: 'fsm' as const })),
  ];
  return [...new Map(all.map((each) => [slotKey(each), each])).values()];
}

/** Where the very words of a description stand, so that a licence or tags around them are kept. */
function findSpan({ description, comment }: Documented, base: Base, offset: number): Slot['span'] {
  if (!comment || comment.start < offset || description.length > MAX_REWRITE_LENGTH)
    return undefined;
  const words = description.split(/\s+/).map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  const pattern = new RegExp(String.raw`(?<![\w\\])${words.join(WORD_GAP)}(?!\w)`, 'g');
  const from = comment.start - offset;
  const [match, another] = base.text.slice(from, comment.end - offset).matchAll(pattern);
  if (!match || another) return undefined;
  return { start: from + match.index, end: from + match.index + match[0].length };
}

function openSlots(module: Module, task: Task, base: Base, offset: number): Slot[] {
  const taken = new Set<number>();
  return describables(module).flatMap((item): Slot[] => {
    const { kind, name, description, comment } = item;
    const isKorean = HANGUL.test(description) && task.language === 'ko';
    const isTranslation = task.language === 'ko' && !isKorean;
    const present = isTranslation ? (item.translations.ko ?? '') : description;
    if (present && !task.rewrite) return [];
    // A comment wins over docstrings.toml, so what stands in one can be replaced only there.
    if (task.into === 'docstrings') {
      const isInComment = isTranslation ? hasKoreanTag(item, base, offset) : comment !== null;
      return present && isInComment ? [] : [{ kind, name, present }];
    }
    if (!description && !present) return [{ kind, name, present }];
    const isHere = present !== '' && comment?.file === module.file;
    const span = isHere && findSpan({ ...item, description: present }, base, offset);
    if (!span || taken.has(span.start)) return [];
    taken.add(span.start);
    return [{ kind, name, present, span }];
  });
}

function hasKoreanTag({ comment }: Documented, base: Base, offset: number): boolean {
  return !!comment && HANGUL.test(base.text.slice(comment.start - offset, comment.end - offset));
}

/** Undefined for a module that a macro or an include makes, which has no text of its own. */
export async function readSubject(
  module: Module,
  design: Design,
  task: Task,
  project: string,
  cwd: string,
): Promise<Subject | undefined> {
  const file = await realpath(path.resolve(cwd, module.file));
  const known = design.files.find((each) => each.path === module.file)?.encoding;
  const { text, encoding } = await readText(file, known);
  const lineStarts = [
    0,
    ...[...text.matchAll(/\r\n?|\n/g)].map((end) => end.index + end[0].length),
  ];
  const startOf = (line: number): number => lineStarts[line - 1] ?? text.length;
  const endOf = (line: number): number => text.slice(0, startOf(line + 1)).trimEnd().length;

  // The keyword may stand a line or two above the name.
  const headerLine = [0, 1, 2]
    .map((above) => module.line - above)
    .find((line) =>
      /^\s*(?:\(\*.*\*\)\s*)?(?:macro)?module\b/.test(text.slice(startOf(line), startOf(line + 1))),
    );
  const previousEnd = maxOf(
    unitsOf(design).filter((unit) => unit.file === module.file && unit.endLine < module.line),
    ({ endLine }) => endLine,
  );
  if (headerLine === undefined || headerLine <= previousEnd) return undefined;

  const offset = previousEnd === 0 ? 0 : startOf(previousEnd);
  const base: Base = {
    file: relativePath(project, file),
    encoding,
    text: text.slice(offset, endOf(module.endLine)),
    startsFile: previousEnd === 0,
    header: startOf(headerLine) - offset,
  };
  if (!base.text.slice(base.header).includes(module.name)) return undefined;
  return { module, base, slots: openSlots(module, task, base, offset) };
}

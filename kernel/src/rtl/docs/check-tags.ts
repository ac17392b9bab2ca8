/** Checks the tags of doc comments against the design. */
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Rule } from '../../../../schemas/config/check.js';
import type { Design, DesignUnit, Tag } from '../../../../schemas/design.js';
import { didYouMean } from '../../io/nearest.js';
import { KNOWN_TAGS, subjectOf, UNIT_TAGS } from '../comments/tags.js';
import { unitsOf } from '../units.js';

export type Report = (
  rule: Rule,
  /** `word` is the name to point at, where the column is not known. */
  place: { file: string; line: number; column?: number; word?: string },
  message: string,
) => void;

const namesOf = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name);

function namesIn(
  unit: DesignUnit,
): Record<'port' | 'param' | 'fsm' | 'state' | 'layout' | 'any', string[]> {
  const module = 'fsms' in unit ? unit : undefined;
  const port = namesOf([
    ...('ports' in unit ? unit.ports : []),
    ...('signals' in unit ? unit.signals : []),
  ]);
  const param = namesOf([...('parameters' in unit ? unit.parameters : []), ...unit.localparams]);
  const fsm = module?.fsms.map(({ register }) => register) ?? [];
  const state = namesOf([
    ...(module?.fsms.flatMap(({ states }) => states) ?? []),
    ...unit.types.flatMap(({ members }) => members),
  ]);
  const layout = [...port, ...namesOf([...(module?.buses ?? []), ...(module?.instances ?? [])])];
  const others = namesOf([
    ...unit.types,
    ...('functions' in unit ? unit.functions : []),
    ...('modports' in unit ? unit.modports : []),
  ]);
  return {
    port,
    param,
    fsm,
    state,
    layout,
    any: [...layout, ...param, ...fsm, ...state, ...others],
  };
}

const DESCRIBING = {
  port: ['unknown-port', 'port'],
  param: ['unknown-param', 'parameter'],
  fsm: ['unknown-fsm', 'state machine'],
} as const;

class TagChecker {
  private readonly names: ReturnType<typeof namesIn>;
  private readonly described = new Map<string, Tag>();

  constructor(
    private readonly unit: DesignUnit,
    private readonly design: Design,
    private readonly folders: { cwd: string; root: string },
    private readonly report: Report,
  ) {
    this.names = namesIn(unit);
  }

  private malformed(tag: Tag, form: string): void {
    this.report(
      'malformed-tag',
      tag,
      `This \\${tag.name} tag is incomplete or wrong. Write "\\${tag.name} ${form}".`,
    );
  }

  private requireName(rule: Rule, tag: Tag, noun: string, name: string, names: string[]): void {
    if (names.includes(name)) return;
    const listing =
      names.length > 0 && names.length <= 8
        ? ` It has ${[...new Set(names)].join(', ')}.`
        : ' Correct the name, or remove the tag.';
    this.report(
      rule,
      tag,
      `${this.unit.name} has no ${noun} "${name}".${didYouMean(name, names) || listing}`,
    );
  }

  check(tag: Tag): void {
    const { subject, text } = subjectOf(tag);
    const words = (list: string): string[] => list.split(/[\s,]+/).filter(Boolean);
    if (tag.name === 'port' || tag.name === 'param' || tag.name === 'fsm') {
      const [rule, noun] = DESCRIBING[tag.name];
      const earlier = this.described.get(`${tag.name} ${subject}`);
      this.described.set(`${tag.name} ${subject}`, tag);
      if (subject === '' || (text === '' && tag.name !== 'fsm')) this.malformed(tag, 'NAME text');
      else if (earlier)
        this.report(
          'duplicate-tag',
          tag,
          `The ${noun} "${subject}" is also described on line ${earlier.line}. Keep one.`,
        );
      if (subject !== '') this.requireName(rule, tag, noun, subject, this.names[tag.name]);
    } else if (UNIT_TAGS.has(tag.name)) {
      if (subject === '') this.malformed(tag, `${this.unit.name} text`);
      else if (subject !== this.unit.name)
        this.report(
          'wrong-module-name',
          tag,
          `The tag names "${subject}" but stands on ${this.unit.name}. Did you mean "${this.unit.name}"?`,
        );
    } else if (tag.name === 'diagram') {
      if (subject !== 'block') this.malformed(tag, 'block [caption]');
    } else if (tag.name === 'layout') {
      if (!/^(left|right)$/.test(subject) || text === '') this.malformed(tag, 'left|right NAME...');
      else
        for (const name of words(text))
          this.requireName(
            'unknown-layout-name',
            tag,
            'port, bus or instance',
            name,
            this.names.layout,
          );
    } else if (tag.name === 'terminal') {
      for (const name of words(tag.text))
        this.requireName('unknown-state', tag, 'state', name, this.names.state);
      if (tag.text === '' && tag.line < this.unit.line) this.malformed(tag, 'STATE...');
    } else if (tag.name === 'see') {
      if (subject === '') this.malformed(tag, 'TARGET [text]');
      else this.checkSee(tag, subject.replace(/[.,]$/, ''));
    } else if (tag.name === 'cycle' || tag.name === 'ko') {
      if (tag.text === '') this.malformed(tag, 'text');
    } else if (!KNOWN_TAGS.has(tag.name)) {
      const hint =
        didYouMean(tag.name, KNOWN_TAGS) || ' Remove it, or start the line with other text.';
      this.report(
        'unknown-tag',
        tag,
        `"\\${tag.name}" is not a tag, so its text is left out.${hint}`,
      );
    }
  }

  private checkSee(tag: Tag, target: string): void {
    const broken = (message: string): void => this.report('broken-see', tag, message);
    if (/^\w+:\/\//.test(target)) {
      if (!/^https?:\/\/\S/i.test(target) || !URL.canParse(target))
        broken(`"${target}" is not a web address. Give one that starts with https://.`);
      return;
    }
    const { cwd, root } = this.folders;
    const isFile = [path.dirname(path.resolve(cwd, tag.file)), root].some((folder) =>
      existsSync(path.resolve(folder, target.replace(/#.*/, ''))),
    );
    if ((isFile && /[./]/.test(target)) || this.names.any.includes(target)) return;
    const [name = '', member] = target.split(/\.|::/);
    const units = unitsOf(this.design);
    const named = units.filter((unit) => unit.name === name);
    if (named.length === 0) {
      const hint =
        didYouMean(name, [...namesOf(units), ...this.names.any]) ||
        ' Name a module, a package, a file or a web address.';
      return broken(`"${target}" is not in the design.${hint}`);
    }
    const members = named.flatMap((unit) => namesIn(unit).any);
    if (member !== undefined && !members.includes(member))
      broken(`${name} has nothing named "${member}".${didYouMean(member, members)}`);
  }
}

export function checkTags(
  unit: DesignUnit,
  design: Design,
  folders: { cwd: string; root: string },
  report: Report,
): void {
  if (unit.tags.length === 0) return;
  const checker = new TagChecker(unit, design, folders, report);
  for (const tag of unit.tags) checker.check(tag);
}

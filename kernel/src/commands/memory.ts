import { isDeepStrictEqual } from 'node:util';
import type { Command } from './command.js';
import { asList, type GivenOptions, type Subject } from './options.js';

const SUBJECTS: readonly Subject[] = ['design', 'trace'];

function keysOf({ options }: Command, subject: Subject): { all: string[]; naming: string[] } {
  const all = Object.keys(options).filter((key) => options[key]?.remember === subject);
  return { all, naming: all.filter((key) => options[key]?.namesSubject) };
}

function isSet(options: GivenOptions, key: string): boolean {
  return asList(options[key]).length > 0;
}

/**
 * The design and the trace that a notebook last opened. Commands that share a subject use the same
 * keys for its options, whether they take them with a flag or without.
 */
export class Memory {
  private readonly subjects = new Map<Subject, GivenOptions>();

  /** Adds the remembered options of each subject that `command` takes and `given` does not name. */
  fill(command: Command, given: GivenOptions): GivenOptions {
    const filled = { ...given };
    for (const subject of SUBJECTS) {
      const { all, naming } = keysOf(command, subject);
      if (naming.length === 0 || naming.some((key) => isSet(given, key))) continue;
      for (const key of all)
        if (!isSet(given, key)) filled[key] = this.subjects.get(subject)?.[key];
    }
    return filled;
  }

  /** Keeps the subjects that a command has just opened. */
  keep(command: Command, options: GivenOptions): void {
    for (const subject of SUBJECTS) {
      const { all, naming } = keysOf(command, subject);
      if (!naming.some((key) => isSet(options, key))) continue;
      const before = this.subjects.get(subject) ?? {};
      const isSame = naming.every((key) =>
        isDeepStrictEqual(asList(options[key]), asList(before[key])),
      );
      const opened = Object.fromEntries(all.map((key) => [key, options[key]]));
      // A command may take only some of a subject's options, and the others still hold.
      this.subjects.set(subject, isSame ? { ...before, ...opened } : opened);
    }
  }
}

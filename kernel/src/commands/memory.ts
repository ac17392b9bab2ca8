import type { Command } from './command.js';
import { asList, type GivenOptions, type Subject } from './options.js';

function namesSubject(command: Command, options: GivenOptions, subject: Subject): boolean {
  return Object.entries(command.options).some(
    ([key, spec]) =>
      spec.remember === subject && spec.namesSubject && asList(options[key]).length > 0,
  );
}

/**
 * The design and the trace that a notebook last opened. Commands that share a subject use the same
 * keys for its options, whether they take them with a flag or without.
 */
export class Memory {
  private readonly subjects = new Map<Subject, GivenOptions>();

  recall(subject: Subject): GivenOptions | undefined {
    return this.subjects.get(subject);
  }

  /** Adds the remembered options of each subject that `given` does not name. */
  fill(command: Command, given: GivenOptions): GivenOptions {
    const filled = { ...given };
    for (const [key, { remember }] of Object.entries(command.options)) {
      if (!remember || namesSubject(command, given, remember)) continue;
      if (asList(given[key]).length === 0) filled[key] = this.recall(remember)?.[key];
    }
    return filled;
  }

  /** Keeps the subjects that a command has just opened. */
  keep(command: Command, options: GivenOptions): void {
    for (const subject of ['design', 'trace'] as const) {
      if (!namesSubject(command, options, subject)) continue;
      const kept = Object.entries(options).filter(
        ([key]) => command.options[key]?.remember === subject,
      );
      this.subjects.set(subject, Object.fromEntries(kept));
    }
  }
}

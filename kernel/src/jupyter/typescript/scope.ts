import { runInThisContext } from 'node:vm';

/**
 * A direct `eval` sees the variables around it. This function has none of its own, not even a
 * parameter, since that would add a level for every look-up to pass through.
 */
const EVALUATOR = '() => eval(__next.code)';

type Evaluate = () => unknown;

/**
 * The variables of a notebook. They are real variables of nested closures, and not properties, so
 * top-level loops are fast. Nor are they globals: a cell's `const process` is
 * not the one that libraries see. A name is declared once, so a function from an earlier cell sees
 * the value that a later cell gives it.
 */
export class Scope {
  private readonly declared = new Set<string>();
  private readonly next = { code: '' };
  private evaluator = (
    runInThisContext(`'use strict'; (__next) => ${EVALUATOR}`) as (next: object) => Evaluate
  )(this.next);

  get names(): string[] {
    return [...this.declared].filter((name) => !name.startsWith('__'));
  }

  declare(names: Iterable<string>): void {
    const fresh = [...new Set(names)].filter((name) => !this.declared.has(name));
    if (fresh.length === 0) return;
    this.evaluator = this.evaluate(`var ${fresh.join(', ')}; ${EVALUATOR}`) as Evaluate;
    for (const name of fresh) this.declared.add(name);
  }

  evaluate(code: string): unknown {
    this.next.code = code;
    return this.evaluator();
  }

  /** Undefined for a name that no cell has declared. */
  get(name: string): unknown {
    return this.declared.has(name) ? this.evaluate(name) : undefined;
  }

  set(name: string, value: unknown): void {
    this.declare([name]);
    (this.evaluate(`(function () { ${name} = arguments[0]; })`) as (value: unknown) => void)(value);
  }
}

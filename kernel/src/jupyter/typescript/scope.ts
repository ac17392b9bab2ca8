import { runInThisContext } from 'node:vm';

/** A direct `eval` sees the variables around it; this names none of its own that could hide one. */
const EVALUATOR = '(function () { return eval(arguments[0]); })';

type Evaluate = (code: string) => unknown;

/**
 * The variables of a notebook. They are real variables of nested closures, and not properties, so
 * top-level code runs as fast as a function's. Nor are they globals: a cell's `const process` is
 * not the one that libraries see. A name is declared once, so a function from an earlier cell sees
 * the value that a later cell gives it.
 */
export class Scope {
  private readonly declared = new Set<string>();
  private evaluator = runInThisContext(`'use strict'; ${EVALUATOR}`) as Evaluate;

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
    return this.evaluator.call(undefined, code);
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

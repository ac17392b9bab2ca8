import path from 'node:path';
import { Script } from 'node:vm';
import { findLineMagics, magicToTypeScript, replaceMagics } from '../magics/syntax.js';
import { abortable, type Interrupts } from '../protocol/interrupts.js';
import type { Checked, Completeness, Suggestions } from './compiler-protocol.js';
import { Compiler } from './compiler.js';
import type { Namespace } from './packages.js';
import { type Place, Runner } from './runner.js';
import type { Scope } from './scope.js';
import { CompileError, type Source, Sources } from './sources.js';

function withoutMagics(code: string): string {
  return replaceMagics(code, findLineMagics(code), magicToTypeScript);
}

/** A cell that is only `{ mark: 'bar' }` means an object, though JavaScript would read a block. */
function asExpressionIfObject(code: string): string {
  if (!/^\s*\{.*\}\s*$/s.test(code)) return code;
  try {
    new Script(`(${code})`);
    return `(${code})`;
  } catch {
    return code;
  }
}

/** The TypeScript side of a notebook: its variables, their types, and running a cell on them. */
export class TypeScriptCells {
  readonly compiler = new Compiler();
  readonly sources = new Sources();
  private readonly runner: Runner;
  private readonly place: Place;
  /** A promise, so that a magic can add to it without waiting for the compiler. */
  private declarations = Promise.resolve('');

  /** `runtime` has the functions that rewritten magics call. */
  constructor(interrupts: Interrupts, runtime: object, api: () => Promise<Namespace>) {
    this.runner = new Runner({ compiler: this.compiler, sources: this.sources, interrupts, api });
    this.place = this.runner.createPlace(path.resolve('notebook.ts'), runtime);
  }

  get scope(): Scope {
    return this.place.scope;
  }

  /** Gives `[value]` if the cell ends in an expression. A cell with a type error changes nothing. */
  async run(source: Source, signal: AbortSignal): Promise<[unknown] | undefined> {
    const code = asExpressionIfObject(withoutMagics(source.text));
    const program = await abortable(this.compiler.call('emit', code, 'cell'), signal);
    if ('problems' in program) throw new CompileError(source, code, program.problems);
    const { declarations, problems } = await abortable(this.check(code), signal);
    if (declarations === undefined) throw new CompileError(source, code, problems);
    await abortable(this.runner.link(program, this.place), signal);
    // Kept even if the cell then fails, as are the variables that it has set by then.
    this.declarations = Promise.resolve(declarations);
    return this.runner.run(program, source, this.place);
  }

  /** Sets a variable from outside a cell. `type` is TypeScript. */
  define(name: string, type: string, value: unknown): void {
    this.scope.set(name, value);
    const before = this.declarations;
    this.declarations = this.check(`declare let ${name}: ${type};`).then(
      ({ declarations }) => declarations ?? before,
      () => before,
    );
  }

  async complete(code: string, offset: number): Promise<Suggestions> {
    const [source, shift] = this.aroundCursor(code, offset);
    const found = await this.compiler.call(
      'complete',
      await this.declarations,
      source,
      offset + shift,
    );
    return { ...found, start: found.start - shift, end: found.end - shift };
  }

  async inspect(code: string, offset: number): Promise<string | undefined> {
    const [source, shift] = this.aroundCursor(code, offset);
    return this.compiler.call('inspect', await this.declarations, source, offset + shift);
  }

  completeness(code: string): Promise<Completeness> {
    return this.compiler.call('completeness', asExpressionIfObject(withoutMagics(code)));
  }

  private async check(code: string): Promise<Checked> {
    return this.compiler.call('check', await this.declarations, code);
  }

  /** The cell as TypeScript, and how far that moves a cursor which is outside its magics. */
  private aroundCursor(code: string, offset: number): [source: string, shift: number] {
    const before = findLineMagics(code).filter(({ end }) => end <= offset);
    return [
      withoutMagics(code),
      replaceMagics(code, before, magicToTypeScript).length - code.length,
    ];
  }
}

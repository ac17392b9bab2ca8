import type { SourceMapPayload } from 'node:module';

/** A syntax or type error. Lines and columns count from 0. */
export interface Problem {
  line: number;
  column: number;
  length: number;
  message: string;
  code: number;
}

export interface Import {
  specifier: string;
  /** `imported` is `*` for the whole module. */
  bindings: { local: string; imported: string }[];
  /** For `export * from`. */
  exportsAll?: boolean;
}

/** Code for a `Scope`: a function that gives a list of steps, which assign to `names`. */
export interface Program {
  code: string;
  sourceMap: SourceMapPayload;
  names: string[];
  imports: Import[];
  exports: { exported: string; local: string }[];
}

export interface Checked {
  problems: Problem[];
  /** The declarations of all cells so far, this one included; absent when it has problems. */
  declarations?: string;
}

export interface Suggestions {
  start: number;
  end: number;
  items: { text: string; type: string }[];
}

export type Completeness =
  { status: 'complete' | 'invalid' } | { status: 'incomplete'; indent: string };

/** What the kernel needs of a compiler. `declarations` describes the cells that have run. */
export interface CompilerMethods {
  check(declarations: string, source: string): Checked;
  emit(source: string, kind: 'cell' | 'module'): Program | { problems: Problem[] };
  complete(declarations: string, source: string, offset: number): Suggestions;
  inspect(declarations: string, source: string, offset: number): string | undefined;
  completeness(source: string): Completeness;
}

export interface CompilerCall {
  id: number;
  method: keyof CompilerMethods;
  args: unknown[];
}

export type CompilerReply = { id: number; value: unknown } | { id: number; error: unknown };

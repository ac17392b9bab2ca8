import type { SourceMapPayload } from 'node:module';
import type TS from '@tslab/typescript-for-tslab';
import type { Completeness, Problem, Program } from './compiler-protocol.js';
import { addRuntimeCalls } from './runtime-calls.js';
import { type Linkage, toSteps } from './steps.js';
import { ts } from './ts.js';

const UNTERMINATED_TEMPLATE = 1160;

export function toProblem(diagnostic: TS.Diagnostic, linesBefore: number = 0): Problem {
  const { file, start = 0, length = 0, messageText, code } = diagnostic;
  const { line, character } = file?.getLineAndCharacterOfPosition(start) ?? {
    line: linesBefore,
    character: 0,
  };
  const message = ts.flattenDiagnosticMessageText(messageText, '\n');
  return { line: line - linesBefore, column: character, length, message, code };
}

function transpile(
  source: string,
  kind: 'cell' | 'module',
  after: TS.TransformerFactory<TS.SourceFile>[],
): TS.TranspileOutput {
  return ts.transpileModule(source, {
    fileName: 'cell.ts',
    reportDiagnostics: true,
    transformers: { after },
    compilerOptions: {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.ESNext,
      moduleDetection: ts.ModuleDetectionKind.Force,
      experimentalDecorators: true,
      sourceMap: true,
      // A later cell may use what this one only imports.
      preserveValueImports: kind === 'cell',
      ignoreDeprecations: '5.0',
    },
  });
}

export function emit(source: string, kind: 'cell' | 'module'): Program | { problems: Problem[] } {
  const linkage: Linkage = { names: [], imports: [], exports: [] };
  const {
    outputText,
    sourceMapText = '',
    diagnostics = [],
  } = transpile(source, kind, [
    addRuntimeCalls,
    (context) => (file) => toSteps(file, linkage, context),
  ]);
  if (diagnostics.length > 0) return { problems: diagnostics.map((each) => toProblem(each)) };
  return {
    ...linkage,
    code: outputText.replace(/\/\/# sourceMappingURL=.*$/, ''),
    sourceMap: JSON.parse(sourceMapText) as SourceMapPayload,
  };
}

/** Code is incomplete when the first thing wrong with it is that it ends. */
export function completeness(source: string): Completeness {
  const [first] = transpile(source, 'cell', []).diagnostics ?? [];
  if (!first) return { status: 'complete' };
  const endsEarly =
    first.code === UNTERMINATED_TEMPLATE || (first.start ?? 0) >= source.trimEnd().length;
  if (!endsEarly) return { status: 'invalid' };
  const lastLine = source.trimEnd().split('\n').at(-1) ?? '';
  const indent = /^\s*/.exec(lastLine)?.[0] ?? '';
  return { status: 'incomplete', indent: /[{([]$/.test(lastLine) ? `${indent}  ` : indent };
}

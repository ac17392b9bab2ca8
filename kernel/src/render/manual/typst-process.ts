/**
 * Turns `manual.typ` in the working folder into `manual.pdf`. It is a process of its own because
 * Typst's compiler is one long native call, which nothing else could stop.
 */
import { writeFileSync } from 'node:fs';
import { NodeCompiler } from '@myriaddreamin/typst-ts-node-compiler';
import { errorMessage } from '../../io/errors.js';

const compiler = NodeCompiler.create({ workspace: process.cwd() });
const compiled = compiler.compile({ mainFilePath: 'manual.typ' });
try {
  if (!compiled.result) {
    const problems = compiled.takeError()?.shortDiagnostics as { message: string }[] | undefined;
    throw new Error(problems?.[0]?.message);
  }
  // PDF/A forbids missing glyphs, which makes Typst report them.
  const options = { pdfStandard: 'a-2b', creationTimestamp: 0 };
  writeFileSync('manual.pdf', compiler.pdf(compiled.result, options));
} catch (error) {
  console.error(errorMessage(error));
  process.exitCode = 1;
}

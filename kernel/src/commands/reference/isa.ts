import { existsSync } from 'node:fs';
import path from 'node:path';
import type { PdfEngine } from '../../../../schemas/config/isa.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { Isa } from '../../../../schemas/isa.js';
import type { Context } from '../../io/context.js';
import { UsageError } from '../../io/errors.js';
import { parseInteger } from '../../io/integers.js';
import { decode, type DecodedWord, encode, findInstruction } from '../../isa/codec.js';
import { isaToC } from '../../isa/emit/c.js';
import { isaToRust } from '../../isa/emit/rust.js';
import { isaToSystemVerilog } from '../../isa/emit/systemverilog.js';
import { IsaSources } from '../../isa/load.js';
import { IsaDocument } from '../../render/isa/document.js';
import { documentToMarkdown } from '../../render/manual/to-markdown.js';
import type { IngestOptions } from '../../rtl/ingest.js';
import type { OptionValues } from '../options.js';
import { type GeneratedText, generatedText, writeGenerated } from './generated.js';
import type { isaOptions } from './isa-options.js';

export type IsaOptions<Name extends keyof typeof isaOptions> = OptionValues<
  (typeof isaOptions)[Name]
>;

export interface IsaCheckResult {
  schemaVersion: 1;
  sources: { file: string; width: number; instructions: number }[];
  diagnostics: Diagnostic[];
}

export interface PdfResult {
  schemaVersion: 1;
  output: string;
  engine: PdfEngine;
  instructions: number;
}

export type WordResult = Omit<DecodedWord, 'problems'> & {
  schemaVersion: 1;
  diagnostics: Diagnostic[];
};

const EMITTERS = {
  sv: isaToSystemVerilog,
  rust: isaToRust,
  c: isaToC,
  markdown: (isa: Isa): string => documentToMarkdown(new IsaDocument(isa, 'en').whole(true)),
};

async function open(
  source: string | undefined,
  options: IngestOptions,
  context: Context,
): Promise<{ isa: Isa; sources: IsaSources }> {
  const sources = await IsaSources.open(source === undefined ? [] : [source], options, context);
  return { isa: await sources.sound(source), sources };
}

export async function check(
  options: IsaOptions<'check'>,
  context: Context,
): Promise<IsaCheckResult> {
  const sources = await IsaSources.open(options.sources, options, context);
  const { isas, diagnostics } = await sources.check(options.sources);
  return {
    schemaVersion: 1,
    sources: isas.map(({ file, width, instructions }) => ({
      file,
      width,
      instructions: instructions.length,
    })),
    diagnostics,
  };
}

export async function show(options: IsaOptions<'show'>, context: Context): Promise<Isa> {
  const { isa } = await open(options.source, options, context);
  if (options.instruction !== undefined) findInstruction(isa, options.instruction);
  return isa;
}

export async function pdf(options: IsaOptions<'pdf'>, context: Context): Promise<PdfResult> {
  const { isaManual, manualFileName } = await import('../../render/isa/pdf.js');
  const { compilePdf } = await import('../../render/manual/engines.js');
  const { isa, sources } = await open(options.source, options, context);
  const { project } = sources;
  const engine = options.engine ?? project.config.isa?.engine ?? 'typst';
  const { language } = options;
  const manual = await isaManual({ isa, project, engine, language }, context.cwd);
  const bytes = await compilePdf(manual, { noCache: true }, context);
  const wanted = options.output ?? path.join('_build/pdf', manualFileName(isa, project, language));
  const output = await writeGenerated(wanted, bytes, isa.file, context);
  return { schemaVersion: 1, output, engine, instructions: isa.instructions.length };
}

export async function emit(options: IsaOptions<'emit'>, context: Context): Promise<GeneratedText> {
  const { isa } = await open(options.source, options, context);
  return generatedText(EMITTERS[options.lang](isa), isa.file, options, context);
}

/** The source may be left out, and the first word is then the mnemonic or the number. */
function splitSource(
  first: string | undefined,
  rest: string[],
  cwd: string,
): [string | undefined, string[]] {
  if (first === undefined) return [undefined, rest];
  const isPath = /[/\\]|\.(toml|svh?|v)$/i.test(first) || existsSync(path.resolve(cwd, first));
  return isPath ? [first, rest] : [undefined, [first, ...rest]];
}

function wordResult({ problems, ...decoded }: DecodedWord): WordResult {
  const diagnostics = problems.map((message): Diagnostic => ({
    severity: 'error',
    code: 'illegal-word',
    file: null,
    line: null,
    message,
  }));
  return { schemaVersion: 1, ...decoded, diagnostics };
}

export async function encodeWord(
  options: IsaOptions<'encode'>,
  context: Context,
): Promise<WordResult> {
  const [source, words] = splitSource(options.source, options.instruction, context.cwd);
  const [mnemonic, ...operands] = words.flatMap((word) => word.split(/[\s,]+/)).filter(Boolean);
  if (mnemonic === undefined)
    throw new UsageError(
      'The mnemonic is missing. Usage: pccx isa encode [SOURCE] MNEMONIC [FIELD=VALUE...]',
    );
  const { isa } = await open(source, options, context);
  return wordResult(decode(isa, encode(isa, mnemonic, operands)));
}

export async function decodeWord(
  options: IsaOptions<'decode'>,
  context: Context,
): Promise<WordResult> {
  const given = options.word === undefined ? [] : [options.word];
  const [source, [text, extra]] = splitSource(options.source, given, context.cwd);
  if (text === undefined || extra !== undefined)
    throw new UsageError('Give one word. Usage: pccx isa decode [SOURCE] WORD');
  const word = parseInteger(text);
  if (word === undefined)
    throw new UsageError(
      `"${text}" is not a number. Write it as 0x1B00, 0b1101, 6912 or 16'h1B00.`,
    );
  const { isa } = await open(source, options, context);
  return wordResult(decode(isa, word));
}

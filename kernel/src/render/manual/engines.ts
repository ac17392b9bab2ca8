import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { PdfEngine } from '../../../../schemas/config/isa.js';
import { cached, contentHash } from '../../io/cache.js';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { builtModule } from '../../io/paths.js';
import { findProgram, runProgram } from '../../io/process.js';
import type { Images } from './chapter.js';
import { tex } from './tex.js';
import type { Typesetter } from './typesetter.js';
import { typst } from './typst.js';

export interface Engine {
  typesetter: Typesetter;
  isAvailable: () => boolean;
  /** `folder` is an empty one that holds the pictures. */
  compile: (source: string, folder: string, context: Context) => Promise<Buffer>;
}

/** A missing glyph would be printed as a box, or as nothing at all. */
function missingGlyphs(characters: string[]): UserError {
  const distinct = [...new Set(characters)];
  const sample = distinct.slice(0, 8).join(' ');
  return new UserError(
    distinct.some((character) => /\p{sc=Hangul}/u.test(character))
      ? `The manual has Korean text (${sample}), and no font for it was found. Install one (apt install fonts-noto-cjk), or name one as cjk_font under [isa] in pccx.toml.`
      : `No font was found for these characters in the manual: ${sample}. Remove them, or install a font that has them and name it as cjk_font under [isa] in pccx.toml.`,
  );
}

async function compileTypst(source: string, folder: string, { signal }: Context): Promise<Buffer> {
  await writeFile(path.join(folder, 'manual.typ'), source);
  const script = builtModule('render/manual/typst-process.js');
  const { status, stderr } = await runProgram(process.execPath, [script], { cwd: folder, signal });
  if (status === 0) return readFile(path.join(folder, 'manual.pdf'));
  const missing = [...stderr.matchAll(/the text `\\"(.+?)\\"` could not/g)];
  if (missing.length > 0)
    throw missingGlyphs(missing.map(([, text = '']) => text.replaceAll('\\\\', '\\')));
  const cause = /(?:message: "|^Error: )(.+?)(?:", trace|$)/m.exec(stderr)?.[1] ?? stderr.trim();
  throw new UserError(
    `Typst could not set the manual: ${cause || 'it was stopped'}. Check the chapters and their pictures, or use --engine xelatex.`,
  );
}

async function compileTex(source: string, folder: string, context: Context): Promise<Buffer> {
  await writeFile(path.join(folder, 'manual.tex'), source);
  // The first run finds the contents and the second their final pages; the third prints them.
  const runs = [['-no-pdf'], ['-no-pdf'], []];
  for (const [done, flags] of runs.entries()) {
    context.progress({ label: 'Running xelatex', done, total: runs.length });
    const { status, stdout, stderr } = await runProgram(
      'xelatex',
      ['-interaction=nonstopmode', '-halt-on-error', '-no-shell-escape', ...flags, 'manual.tex'],
      {
        cwd: folder,
        signal: context.signal,
        env: { SOURCE_DATE_EPOCH: '0', FORCE_SOURCE_DATE: '1', max_print_line: '1000' },
      },
    );
    if (status !== 0) {
      const cause = /^! (.*?)\.?$/m.exec(stdout)?.[1] ?? stderr.trim().split('\n')[0];
      const fix = /not found/.test(cause ?? '')
        ? 'Install the package (apt install texlive-xetex texlive-pictures texlive-latex-extra)'
        : 'Check the chapters and their pictures';
      throw new UserError(`xelatex failed: ${cause}. ${fix}, or use --engine typst.`);
    }
    const log = await readFile(path.join(folder, 'manual.log'), 'utf8');
    const missing = [...log.matchAll(/^Missing character: There is no (\S+)/gm)];
    if (missing.length > 0) throw missingGlyphs(missing.map(([, character = '']) => character));
  }
  return readFile(path.join(folder, 'manual.pdf'));
}

export const ENGINES: Record<PdfEngine, Engine> = {
  typst: { typesetter: typst, isAvailable: () => true, compile: compileTypst },
  xelatex: { typesetter: tex, isAvailable: () => !!findProgram('xelatex'), compile: compileTex },
};

export interface ManualSource {
  engine: PdfEngine;
  source: string;
  images: Images;
}

/** Compiles in a folder of its own, so that an engine can read only the manual's pictures. */
async function compile(
  { engine, source, images }: ManualSource,
  context: Context,
): Promise<Buffer> {
  if (!ENGINES[engine].isAvailable()) {
    throw new UserError(
      'xelatex is not installed. Install it (apt install texlive-xetex texlive-latex-extra), or use --engine typst, which is built in.',
    );
  }
  context.progress({ label: 'Typesetting the manual' });
  const folder = await mkdtemp(path.join(tmpdir(), 'pccx-manual-'));
  try {
    for (const [name, bytes] of images) await writeFile(path.join(folder, name), bytes);
    return await ENGINES[engine].compile(source, folder, context);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** The cache knows nothing of the installed fonts, so it suits repeated builds of a site. */
export async function compilePdf(
  manual: ManualSource,
  { noCache }: { noCache?: boolean },
  context: Context,
): Promise<Buffer> {
  if (noCache) return compile(manual, context);
  const key = contentHash(manual.engine, manual.source, ...manual.images.values());
  const encoded = await cached('manual', key, async () =>
    (await compile(manual, context)).toString('base64'),
  );
  return Buffer.from(encoded, 'base64');
}

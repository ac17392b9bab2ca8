import path from 'node:path';
import type { View } from '../../../../schemas/view.js';
import { writeAtomically } from '../../io/atomic.js';
import type { Context } from '../../io/context.js';
import { refuseToReplace } from '../../io/outputs.js';
import { relativePath } from '../../io/paths.js';

export interface GeneratedText {
  schemaVersion: 1;
  /** As `--lang` names it. */
  lang: string;
  text: string;
  /** The file that was written, if any. */
  output: string | null;
}

/** Writes a generated file, and gives its path as results show it. */
export async function writeGenerated(
  output: string,
  data: string | Uint8Array,
  source: string,
  { cwd }: Context,
): Promise<string> {
  const file = relativePath(cwd, output);
  await refuseToReplace(file, [source], cwd);
  await writeAtomically(path.resolve(cwd, file), data);
  return file;
}

export async function generatedText(
  text: string,
  source: string,
  { lang, output }: { lang: string; output: string | undefined },
  context: Context,
): Promise<GeneratedText> {
  const file = output === undefined ? null : await writeGenerated(output, text, source, context);
  return { schemaVersion: 1, lang, text, output: file };
}

export function generatedTextView({ text, lang, output }: GeneratedText): View {
  return [
    output === null
      ? { type: 'code', text, language: lang }
      : { type: 'file', label: 'Wrote', path: output },
  ];
}

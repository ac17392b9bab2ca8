import { Script } from 'node:vm';
import { UsageError } from '../../io/errors.js';
import { NO_REPLAY } from '../output/results.js';
import type { MagicEnvironment } from './environment.js';
import { expandWords } from './expand.js';
import { unknownMagic } from './line-magics.js';
import { displayView } from './display-view.js';
import { sqlMagic } from './sql.js';
import type { CellMagic } from './syntax.js';
import { vegaLiteMagic } from './vega-lite.js';
import { expressionsIn, splitWords } from './words.js';

function isVariableName(word: string): boolean {
  if (!/^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(word)) return false;
  try {
    new Script(`async () => { 'use strict'; let ${word}; }`);
    return true;
  } catch {
    return false;
  }
}

/** `%%sv [NAME]`. It shows each unit as `pccx show` does; the notebook's design stays as it was. */
async function systemVerilogMagic(
  name: string | undefined,
  body: string,
  environment: MagicEnvironment,
): Promise<void> {
  const { readSnippet } = await import('./snippet.js');
  const { design, view } = await environment.session.perform((context) =>
    readSnippet(body, context),
  );
  if (name !== undefined) environment.define(name, "import('pccx').Design", design);
  await displayView(environment.output, view, NO_REPLAY);
}

export async function runCellMagic(
  { name: magic, line, body }: CellMagic,
  environment: MagicEnvironment,
): Promise<void> {
  const words = splitWords(line);
  const values = expressionsIn(words).map((each) => environment.evaluate(each, `\${${each}}`));
  const args = expandWords(words, values, environment.session.host.context().cwd);
  if (magic !== 'sql' && magic !== 'vegalite' && magic !== 'sv') throw unknownMagic(`%%${magic}`);
  const name = args[0]?.startsWith('-') ? undefined : args.shift();
  const isName = name === undefined || isVariableName(name);
  const takesRest = args.length === 0 || (magic === 'sql' && args[0]?.startsWith('-'));
  if (!isName || !takesRest) {
    const subjects =
      magic === 'sql' ? ' A trace goes after --trace, and a design after --design.' : '';
    throw new UsageError(
      `Usage: %%${magic} [NAME]${magic === 'sql' ? ' [options]' : ''}, where NAME can be a variable's name. The rest goes on the lines below.${subjects}`,
    );
  }
  if (magic === 'sql') return sqlMagic(name, args, body, environment);
  return (magic === 'sv' ? systemVerilogMagic : vegaLiteMagic)(name, body, environment);
}

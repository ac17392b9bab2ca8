import { Script } from 'node:vm';
import { asRows } from '../../api/tables.js';
import { errorMessage, UsageError, UserError } from '../../io/errors.js';
import { chartTitle, inlineData } from '../output/charts.js';
import type { MagicEnvironment } from './environment.js';
import { displayView } from './display-view.js';

/** V8 tells a syntax error's place only at the top of its stack, as `FILE:LINE`. */
function checkSyntax(body: string): void {
  try {
    // The magic's own line is the first of the cell.
    new Script(`(${body}\n)`, { filename: 'spec', lineOffset: 1 });
  } catch (error) {
    const line = Number(/^spec:(\d+)/.exec((error as Error).stack ?? '')?.[1]);
    const lines = body.split('\n');
    const text = lines[line - 2]?.trim().slice(0, 80);
    throw new UserError(
      text === undefined
        ? `The spec is cut off after line ${lines.length + 1}. Finish it, and close each { and [.`
        : `The spec has a fault on line ${line}: ${errorMessage(error)}. Look for a missing comma, quote or bracket there or just before.\n  ${text}`,
    );
  }
}

/** `%%vegalite [NAME]`. The body is JSON, or an object in JavaScript that may use variables. */
export async function vegaLiteMagic(
  name: string | undefined,
  body: string,
  environment: MagicEnvironment,
): Promise<void> {
  const source = body.replace(/;?\s*$/, '') || 'null';
  checkSyntax(source);
  const written = environment.evaluate(source, 'The spec');
  if (typeof written !== 'object' || written === null) {
    throw new UsageError(
      '%%vegalite needs a spec below it, such as { "mark": "bar", "encoding": { ... } }.',
    );
  }
  const data = name === undefined ? undefined : environment.variable(name);
  if (name !== undefined && !asRows(data)) {
    throw new UserError(
      data === undefined
        ? `The notebook has no result named ${name}. Make one with "%%sql ${name}".`
        : `${name} is not an Arrow table or a non-empty array of records.`,
    );
  }
  const spec = inlineData(data === undefined ? written : { ...written, data });
  await displayView(environment.output, [{ type: 'chart', title: chartTitle(spec), spec }]);
}

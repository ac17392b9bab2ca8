import type { Design } from '../../../../schemas/design.js';
import type { Block, View } from '../../../../schemas/view.js';
import { resolveOptions } from '../../commands/resolve-options.js';
import { showCommand } from '../../commands/show.js';
import type { ShowOptions } from '../../commands/show/options.js';
import { showUnit } from '../../commands/show/run.js';
import type { Context } from '../../io/context.js';
import { ingestText } from '../../rtl/ingest.js';
import { unitsOf } from '../../rtl/units.js';

const SNIPPET_FILE = 'snippet.sv';

/** No file holds a snippet, so its diagrams lead nowhere. */
function withoutFiles(block: Block): Block {
  if (block.type !== 'figure' || !block.diagram) return block;
  return { ...block, diagram: { ...block.diagram, design: undefined } };
}

/** The design in a `%%sv` cell, and each of its units as `pccx show` shows it. */
export async function readSnippet(
  body: string,
  context: Context,
): Promise<{ design: Design; view: View }> {
  // An empty line stands for the magic's own, so that line numbers are those of the cell.
  const design = await ingestText(`\n${body}`, SNIPPET_FILE, context);
  const units = unitsOf(design);
  const view: View = [{ type: 'diagnostics', items: design.diagnostics }];
  for (const { id } of units.sort((left, right) => left.line - right.line)) {
    const options = resolveOptions(showCommand, { name: id }) as ShowOptions;
    const shown = await showUnit(design, options, context);
    view.push(
      ...(await showCommand.view({ ...shown, diagnostics: [] }, options)).map(withoutFiles),
    );
  }
  if (units.length === 0)
    view.push({ type: 'text', text: 'There is no module, interface or package in this cell.' });
  return { design, view };
}

import { stat } from 'node:fs/promises';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { z } from 'zod';
import { type NotebookCell, NotebookFile } from '../../../../schemas/notebook.js';
import type { Context } from '../../io/context.js';
import { errorMessage, UserError } from '../../io/errors.js';
import { nestsDeeperThan } from '../../io/json.js';
import { relativePath } from '../../io/paths.js';
import { formatBytes } from '../../io/sizes.js';
import { readText } from '../../io/text.js';
import { ellipsize, formatCount } from '../../io/words.js';
import { executeNotebook } from './execute.js';

const MAX_NOTEBOOK_BYTES = 256 * 1024 * 1024;
const MAX_NOTEBOOK_DEPTH = 500;

/** Both `remove-cell` and `remove_cell` are in use. */
export function hasTag({ metadata }: NotebookCell, tag: string): boolean {
  return metadata.tags?.some((each) => each.replaceAll('_', '-') === tag) ?? false;
}

function parseNotebook(text: string, label: string): NotebookFile {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new UserError(
      `${label}: not a notebook (${errorMessage(error)}). Open it in JupyterLab and save it again.`,
    );
  }
  if (nestsDeeperThan(MAX_NOTEBOOK_DEPTH, value)) {
    throw new UserError(
      `${label}: its JSON nests deeper than the limit of ${formatCount(MAX_NOTEBOOK_DEPTH)}. Clear the output that does.`,
    );
  }
  const parsed = NotebookFile.safeParse(value);
  if (parsed.success) return parsed.data;
  const place = z.core.toDotPath(parsed.error.issues[0]?.path ?? []);
  throw new UserError(
    `${label}: not a version 4 notebook (at ${place || 'its top'}). Open it in JupyterLab and save it again.`,
  );
}

function refuseFailedCells({ cells }: NotebookFile, label: string): void {
  cells.forEach((cell, position) => {
    const error = cell.outputs.find((output) => output.output_type === 'error');
    if (!error || hasTag(cell, 'raises-exception')) return;
    const firstLine = ellipsize(cell.source.trim().split('\n')[0] ?? '', 60);
    const cause = stripVTControlCharacters(`${error.ename}: ${error.evalue}`).trim();
    throw new UserError(
      `${label}: cell ${position + 1} (${firstLine}) failed. ${cause}\nMend the cell, or tag it "raises-exception" if the error is meant.`,
    );
  });
}

export interface LoadOptions {
  execute: boolean;
  /** Where its cells run; by default beside the file. */
  folder?: string;
}

/** `file` is absolute. A notebook with a failed cell is refused, whether it failed now or was saved so. */
export async function loadNotebook(
  file: string,
  options: LoadOptions,
  context: Context,
): Promise<NotebookFile> {
  const label = relativePath(context.cwd, file);
  if ((await stat(file)).size > MAX_NOTEBOOK_BYTES) {
    throw new UserError(
      `${label}: larger than the ${formatBytes(MAX_NOTEBOOK_BYTES)} limit for a notebook. Clear its largest outputs.`,
    );
  }
  const { text } = await readText(file);
  let notebook = parseNotebook(text, label);
  if (options.execute) {
    const folder = options.folder ?? path.dirname(file);
    const cells = notebook.cells.length;
    notebook = parseNotebook(await executeNotebook({ text, cells, label }, folder, context), label);
  } else if (
    notebook.cells.some((cell) => cell.cell_type === 'code') &&
    notebook.cells.every((cell) => !cell.execution_count && cell.outputs.length === 0)
  ) {
    context.note(`${label} has not been run, so its page has no outputs. Add --execute to run it.`);
  }
  refuseFailedCells(notebook, label);
  return notebook;
}

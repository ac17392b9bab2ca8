import { mkdtemp, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { z } from 'zod';
import { type NotebookCell, NotebookFile } from '../../../../schemas/notebook.js';
import type { Context } from '../../io/context.js';
import { errorMessage, UserError } from '../../io/errors.js';
import { writeKernelspec } from '../../io/kernelspec.js';
import { assetPath, relativePath } from '../../io/paths.js';
import { runProgram } from '../../io/process.js';
import { ensureEnvironment, ISOLATED_PYTHON } from '../../io/python.js';
import { readText } from '../../io/text.js';
import { ellipsize } from '../../io/words.js';

const MAX_NOTEBOOK_BYTES = 256 * 1024 * 1024;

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
  const parsed = NotebookFile.safeParse(value);
  if (parsed.success) return parsed.data;
  const place = z.core.toDotPath(parsed.error.issues[0]?.path ?? []);
  throw new UserError(
    `${label}: not a version 4 notebook (at ${place || 'its top'}). Open it in JupyterLab and save it again.`,
  );
}

/** Runs a copy in `folder`, with this installation's kernel; the file itself is not changed. */
async function execute(
  text: string,
  cells: number,
  label: string,
  folder: string,
  context: Context,
): Promise<string> {
  const python = await ensureEnvironment('lab', context);
  const scratch = await mkdtemp(path.join(tmpdir(), 'pccx-export-'));
  try {
    const source = path.join(scratch, 'in.ipynb');
    const target = path.join(scratch, 'out.ipynb');
    await Promise.all([writeFile(source, text), writeKernelspec(scratch)]);
    const { status, stderr } = await runProgram(
      python,
      [assetPath('python/run_notebook.py'), source, target],
      {
        cwd: folder,
        env: {
          ...ISOLATED_PYTHON,
          JUPYTER_PATH: [scratch, process.env.JUPYTER_PATH].filter(Boolean).join(path.delimiter),
        },
        signal: context.signal,
        onLine: (line) => {
          const [, done] = /^cell (\d+)$/.exec(line) ?? [];
          if (done)
            context.progress({ label: `Running ${label}`, done: Number(done), total: cells });
        },
      },
    );
    if (status === 0) return await readFile(target, 'utf8');
    throw new UserError(
      `${label} could not be run: ${stderr.trim().split('\n').at(-1)}. Run it in JupyterLab, save it, and leave out --execute.`,
    );
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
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
      `${label}: larger than the 256 MiB limit for a notebook. Clear its largest outputs.`,
    );
  }
  const { text } = await readText(file);
  let notebook = parseNotebook(text, label);
  if (options.execute) {
    notebook = parseNotebook(
      await execute(
        text,
        notebook.cells.length,
        label,
        options.folder ?? path.dirname(file),
        context,
      ),
      label,
    );
  } else if (
    notebook.cells.some((cell) => cell.cell_type === 'code') &&
    notebook.cells.every((cell) => !cell.execution_count && cell.outputs.length === 0)
  ) {
    context.note(`${label} has not been run, so its page has no outputs. Add --execute to run it.`);
  }
  refuseFailedCells(notebook, label);
  return notebook;
}

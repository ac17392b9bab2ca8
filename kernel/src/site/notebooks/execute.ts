import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { writeKernelspec } from '../../io/kernelspec.js';
import { assetPath } from '../../io/paths.js';
import { runProgram } from '../../io/process.js';
import { ensureEnvironment, ISOLATED_PYTHON } from '../../io/python.js';

interface NotebookText {
  text: string;
  cells: number;
  /** Its name in messages. */
  label: string;
}

/** Runs a copy in `folder`, with this installation's kernel; it gives the text of the copy. */
export async function executeNotebook(
  { text, cells, label }: NotebookText,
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

import { z } from 'zod';

/** nbformat stores text whole or as a list of lines. */
const Text = z.union([z.string(), z.array(z.string()).transform((lines) => lines.join(''))]);
const Bundle = z.record(z.string(), z.unknown());

export const NotebookOutput = z.discriminatedUnion('output_type', [
  z.object({ output_type: z.literal('stream'), name: z.string(), text: Text }),
  z.object({
    output_type: z.enum(['display_data', 'execute_result']),
    data: Bundle,
    metadata: Bundle.default({}),
  }),
  z.object({ output_type: z.literal('error'), ename: z.string(), evalue: z.string() }),
]);
export type NotebookOutput = z.infer<typeof NotebookOutput>;

const OUTPUT_TYPES: unknown[] = ['stream', 'display_data', 'execute_result', 'error'];

/** A later minor version may add types of output, which a reader is to pass over. */
function isOfLaterType(output: unknown): boolean {
  const type = (output as { output_type?: unknown } | null)?.output_type;
  return typeof type === 'string' && !OUTPUT_TYPES.includes(type);
}

export const NotebookCell = z.object({
  cell_type: z.string(),
  /** A type of cell from a later minor version need not have one. */
  source: Text.default(''),
  metadata: z
    .object({
      tags: z.array(z.string()).optional(),
      /** The older name of `jupyter.outputs_hidden`. */
      collapsed: z.boolean().optional(),
      /** The MIME type that a raw cell is meant for. JupyterLab writes the second. */
      format: z.string().optional(),
      raw_mimetype: z.string().optional(),
      jupyter: z
        .object({ source_hidden: z.boolean(), outputs_hidden: z.boolean() })
        .partial()
        .optional(),
    })
    .default({}),
  execution_count: z.number().nullish(),
  outputs: z.preprocess(
    (outputs) =>
      Array.isArray(outputs) ? outputs.filter((each) => !isOfLaterType(each)) : outputs,
    z.array(NotebookOutput).default([]),
  ),
  attachments: z.record(z.string(), Bundle).default({}),
});
export type NotebookCell = z.infer<typeof NotebookCell>;

/** The parts of nbformat 4 that an export reads. */
export const NotebookFile = z.object({
  nbformat: z.literal(4),
  metadata: z
    .object({
      kernelspec: z.object({ language: z.string().optional() }).optional(),
      language_info: z.object({ name: z.string().optional() }).optional(),
    })
    .default({}),
  cells: z.array(NotebookCell),
});
export type NotebookFile = z.infer<typeof NotebookFile>;

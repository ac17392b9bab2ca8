import { z } from 'zod';
import { Diagnostic } from './diagnostic.js';
import { Action, Diagram, Timeline } from './figures.js';
import { Chart } from './finding.js';

export const Cell = z.union([z.string(), z.number(), z.boolean(), z.null()]);
export type Cell = z.infer<typeof Cell>;

export const TreeNode = z.object({
  label: z.string(),
  note: z.string().optional(),
  get children() {
    return z.array(TreeNode);
  },
});
export type TreeNode = z.infer<typeof TreeNode>;

/** Buttons under a block, for front ends that can run commands. */
const actions = z.array(Action).optional();

export const TableBlock = z.object({
  type: z.literal('table'),
  columns: z.array(z.string()),
  rows: z.array(z.array(Cell)),
  /** Columns that hold identifiers or code. */
  codeColumns: z.array(z.int()).optional(),
  /** Set when `rows` is only the first part of the result. */
  totalRows: z.number().optional(),
  actions,
});
export type TableBlock = z.infer<typeof TableBlock>;

/** Terminals leave it out. */
export const ChartBlock = z.object({ type: z.literal('chart'), ...Chart.shape });

/** One piece of a result as a person sees it. Strings are plain text unless a field says otherwise. */
export const Block = z.discriminatedUnion('type', [
  z.object({ type: z.literal('heading'), text: z.string(), level: z.int().optional() }),
  z.object({ type: z.literal('text'), text: z.string(), actions }),
  /** The safe Markdown subset of doc comments. */
  z.object({ type: z.literal('prose'), markdown: z.string() }),
  /** A terminal gets the text unchanged, so that it can be redirected to a file. */
  z.object({ type: z.literal('code'), text: z.string(), language: z.string().optional() }),
  TableBlock,
  z.object({ type: z.literal('tree'), roots: z.array(TreeNode) }),
  /** `text` stands in for the picture in a terminal. */
  z.object({
    type: z.literal('figure'),
    svg: z.string(),
    text: z.string(),
    diagram: Diagram.optional(),
    timeline: Timeline.optional(),
  }),
  ChartBlock,
  /** A file that the command wrote, relative to the working folder. */
  z.object({ type: z.literal('file'), label: z.string(), path: z.string() }),
  /** Goes to stderr in a terminal, unless the diagnostics are themselves the result. */
  z.object({
    type: z.literal('diagnostics'),
    items: z.array(Diagnostic),
    isResult: z.boolean().optional(),
  }),
]);
export type Block = z.infer<typeof Block>;

export type View = Block[];

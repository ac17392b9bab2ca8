import { z } from 'zod';
import { VIEW_VERSION } from './display/channels.js';
import { Action, Diagram, Timeline } from './figures.js';
import { ChartBlock, TableBlock } from './view.js';

export const WidgetBlock = z.discriminatedUnion('type', [
  /** Text, trees and the like, as the kernel has rendered and escaped them. */
  z.object({ type: z.literal('html'), html: z.string() }),
  TableBlock.omit({ actions: true }),
  z.object({ type: z.literal('diagram'), svg: z.string(), diagram: Diagram }),
  z.object({ type: z.literal('timeline'), timeline: Timeline }),
  ChartBlock,
  z.object({ type: z.literal('actions'), actions: z.array(Action) }),
]);
export type WidgetBlock = z.infer<typeof WidgetBlock>;

/** The content of `application/vnd.pccx.view+json`. */
export const ViewModel = z.object({
  version: z.literal(VIEW_VERSION),
  blocks: z.array(WidgetBlock),
  /** The replay line, or why there is none. */
  footnote: z.string().optional(),
});
export type ViewModel = z.infer<typeof ViewModel>;

import { VIEW_VERSION } from '../../../../schemas/display/channels.js';
import type { ViewModel, WidgetBlock } from '../../../../schemas/view-model.js';
import type { Block } from '../../../../schemas/view.js';
import { blocksToHtml } from './html.js';

/** Longer tables make a notebook slow to scroll and to save. */
const MAX_ROWS = 1000;

export function withinRowLimit<Kind extends Block>(block: Kind): Kind {
  if (block.type !== 'table' || block.rows.length <= MAX_ROWS) return block;
  const { rows, totalRows = rows.length } = block;
  return { ...block, rows: rows.slice(0, MAX_ROWS), totalRows };
}

function toWidget(block: Block): WidgetBlock {
  switch (block.type) {
    case 'chart':
      return block;
    case 'table': {
      const { columns, rows, codeColumns, totalRows } = withinRowLimit(block);
      return { type: 'table', columns, rows, codeColumns, totalRows };
    }
    case 'figure':
      if (block.timeline) return { type: 'timeline', timeline: block.timeline };
      // Any other picture stays an image, which runs no script and keeps its ids to itself.
      if (block.diagram) return { type: 'diagram', svg: block.svg, diagram: block.diagram };
  }
  return { type: 'html', html: blocksToHtml([block]) };
}

/** A view as the widgets draw it. */
export function viewToModel(view: readonly Block[], footnote?: string): ViewModel {
  const blocks = view.flatMap((block): WidgetBlock[] => {
    const actions = 'actions' in block ? (block.actions ?? []) : [];
    return actions.length > 0 ? [toWidget(block), { type: 'actions', actions }] : [toWidget(block)];
  });
  return { version: VIEW_VERSION, blocks, footnote };
}

import type { Block, View } from '../../../../schemas/view.js';
import { bitFieldSvg, bitFieldText } from '../figures/bit-field.js';
import { type Part, plainText, spansOf, type Table } from './document.js';
import { spansToMarkdown } from './to-markdown.js';

function tableBlock({ columns, rows }: Table): Block {
  const isCode = (index: number): boolean =>
    rows.some((row) => {
      const [first] = spansOf(row[index] ?? '');
      return typeof first === 'object' && 'code' in first;
    });
  return {
    type: 'table',
    columns,
    rows: rows.map((row) => row.map(plainText)),
    codeColumns: [...columns.keys()].filter(isCode),
  };
}

/** A document for a notebook or a terminal. */
export function documentToView(parts: readonly Part[]): View {
  return parts.flatMap((part): Block | Block[] => {
    switch (part.type) {
      case 'heading':
        return { type: 'heading', text: part.text, level: part.level };
      case 'label':
        return { type: 'heading', text: part.text, level: 4 };
      case 'prose':
        return part;
      case 'line':
        return { type: 'text', text: plainText(part.spans) };
      case 'list': {
        const items = part.items.map((item) => `- ${spansToMarkdown(item, false)}`);
        return { type: 'prose', markdown: items.join('\n') };
      }
      case 'code':
        return { type: 'code', text: plainText(part.spans), language: part.language };
      case 'bit-field':
        return { type: 'figure', svg: bitFieldSvg(part.figure), text: bitFieldText(part.figure) };
      case 'table':
        return tableBlock(part);
      case 'entry':
        return [
          { type: 'heading', text: part.title, level: part.level },
          ...(part.purpose ? [{ type: 'prose', markdown: part.purpose } as const] : []),
          ...documentToView(part.parts),
        ];
    }
  });
}

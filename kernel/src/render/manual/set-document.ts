import { layoutBitField, PRINT_WIDTH } from '../figures/bit-field-layout.js';
import { parseProse } from '../prose.js';
import { breakable, columnShares } from './columns.js';
import { type Cell, type Part, plainText, type Span, spansOf } from './document.js';
import { setMarkdown } from './set-markdown.js';
import type { Markup, Typesetter } from './typesetter.js';

function setSpan(span: Span, out: Typesetter): Markup {
  if (typeof span === 'string') return out.text(breakable(span));
  if ('prose' in span) return setMarkdown(parseProse(span.prose, 'inline'), out);
  const code = out.code(breakable(span.code));
  return span.anchor ? out.reference(span.anchor, code) : code;
}

export function setDocument(parts: readonly Part[], out: Typesetter): Markup {
  const setCell = (cell: Cell): Markup =>
    spansOf(cell)
      .map((span) => setSpan(span, out))
      .join('');

  const set = (part: Part, next: Part | undefined): Markup => {
    switch (part.type) {
      case 'heading':
        return out.heading(part.level, setCell(part.text), part.anchor);
      case 'label':
        return out.label(part.text);
      case 'prose':
        return setMarkdown(parseProse(part.markdown), out);
      case 'line':
        return out.paragraph(
          setCell(part.spans),
          ['bit-field', 'table'].includes(next?.type ?? ''),
        );
      case 'list':
        return out.list(part.items.map(setCell), null);
      case 'code':
        return out.codeBlock(plainText(part.spans));
      case 'bit-field':
        return out.drawing(layoutBitField(part.figure, PRINT_WIDTH));
      case 'table': {
        const shares = columnShares([part.columns, ...part.rows.map((row) => row.map(plainText))]);
        const rows = part.rows.map((row) => row.map(setCell));
        return out.table(part.columns.map(setCell), rows, shares);
      }
      case 'entry': {
        const purpose = setCell({ prose: part.purpose });
        return out.entry(part.title, purpose, part.anchor, setDocument(part.parts, out));
      }
    }
  };

  return parts.map((part, index) => set(part, parts[index + 1])).join('');
}

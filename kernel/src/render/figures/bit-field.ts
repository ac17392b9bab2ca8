import { escapeHtml } from '../markup.js';
import { type BitField, bracketedRange, layoutBitField, rounded } from './bit-field-layout.js';
import { CANVAS, FONT_FAMILY, OUTLINE } from './model/style.js';

/** The fields in words, highest first: for screen readers and terminals. */
export function bitFieldText({ fields }: BitField): string {
  return fields
    .toSorted((a, b) => b.msb - a.msb)
    .map((field) => `${field.name}${bracketedRange(field)}`)
    .join(' | ');
}

export function bitFieldSvg(figure: BitField): string {
  const { width, height, boxes, labels } = layoutBitField(figure);
  const shapes = boxes.map(
    (box) =>
      `<rect x="${rounded(box.x)}" y="${box.y}" width="${rounded(box.width)}" height="${box.height}" fill="${box.fill}"><title>${escapeHtml(box.tooltip)}</title></rect>`,
  );
  const texts = labels.map((label) => {
    const place = `translate(${rounded(label.x)} ${rounded(label.y)})${label.turned ? ' rotate(-90)' : ''}`;
    return `<text transform="${place}" dy="0.35em" font-size="${rounded(label.size)}" fill="${label.color}">${escapeHtml(label.text)}</text>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${rounded(width)} ${height}" role="img" style="max-width:${rounded(width)}px">`,
    `<title>${escapeHtml(figure.title)}</title>`,
    `<desc>${escapeHtml(bitFieldText(figure))}</desc>`,
    `<rect width="${rounded(width)}" height="${height}" fill="${CANVAS}"/>`,
    `<g stroke="${OUTLINE.color}" stroke-width="${OUTLINE.width}">`,
    ...shapes,
    '</g>',
    `<g font-family="${FONT_FAMILY}" text-anchor="middle" pointer-events="none">`,
    ...texts,
    '</g>',
    '</svg>',
  ].join('\n');
}

import type { Language } from '../../../../../schemas/config/docs.js';
import { escapeHtml } from '../../markup.js';
import type { Figure, Point, Shape, Stroke } from '../model/drawing.js';
import { CANVAS, FONT_FAMILY, INK } from '../model/style.js';
import { labelIn } from '../model/words.js';

export interface SvgOptions {
  language?: Language;
  /** The address of a design unit's page. Without it, boxes are not links. */
  linkTo?: (unitId: string) => string | undefined;
}

function round(value: number): number {
  return Math.round(value * 10) / 10;
}

function pointList(points: Point[]): string {
  return points.map(({ x, y }) => `${round(x)},${round(y)}`).join(' ');
}

function paint(fill: string | undefined, stroke: Stroke | undefined): string {
  const outline = stroke ? ` stroke="${stroke.color}" stroke-width="${stroke.width}"` : '';
  return `fill="${fill ?? 'none'}"${outline}${stroke?.dashed ? ' stroke-dasharray="3 2"' : ''}`;
}

function shapeToSvg(shape: Shape, options: SvgOptions): string {
  switch (shape.type) {
    case 'box': {
      const place = `x="${round(shape.x)}" y="${round(shape.y)}" width="${round(shape.width)}" height="${round(shape.height)}"`;
      return `<rect ${place}${shape.radius ? ` rx="${round(shape.radius)}"` : ''} ${paint(shape.fill, shape.stroke)}/>`;
    }
    case 'polygon':
      return `<polygon points="${pointList(shape.points)}" ${paint(shape.fill, shape.stroke)}/>`;
    case 'line': {
      const path = `M${pointList(shape.points.slice(0, 1))} ${shape.curved ? 'C' : 'L'}${pointList(shape.points.slice(1))}`;
      return `<path d="${path}" ${paint(undefined, shape.stroke)}/>`;
    }
    case 'text': {
      const font = `font-size="${shape.size}"${shape.bold ? ' font-weight="600"' : ''} fill="${shape.color ?? INK}"`;
      const text = escapeHtml(labelIn(shape.text, options.language ?? 'en'));
      return `<text x="${round(shape.x)}" y="${round(shape.y)}" text-anchor="${shape.anchor}" ${font}>${text}</text>`;
    }
    case 'group': {
      const tooltip = shape.tooltip
        ? `<title>${escapeHtml(shape.tooltip).replaceAll('\n', '&#10;')}</title>`
        : '';
      const content = tooltip + shape.shapes.map((inner) => shapeToSvg(inner, options)).join('');
      const group = `<g${shape.id ? ` data-id="${shape.id}"` : ''}>${content}</g>`;
      const address = shape.link === undefined ? undefined : options.linkTo?.(shape.link);
      return address ? `<a href="${escapeHtml(address)}">${group}</a>` : group;
    }
  }
}

/** The SVG has no fixed size and no ids, so any number of them can stand inline in one page. */
export function figureToSvg({ graph, drawing }: Figure, options: SvgOptions = {}): string {
  const { width, height } = drawing;
  const language = options.language ?? 'en';
  const names = graph.nodes.flatMap(({ lines: [first] }) =>
    first ? [labelIn(first, language)] : [],
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" role="img" font-family="${FONT_FAMILY}" style="max-width:${width}px">`,
    `<title>${escapeHtml(labelIn(graph.title, language))}</title>`,
    `<desc>${escapeHtml(names.join(', '))}</desc>`,
    `<rect width="${width}" height="${height}" fill="${CANVAS}"/>`,
    ...drawing.shapes.map((shape) => shapeToSvg(shape, options)),
    '</svg>\n',
  ].join('\n');
}

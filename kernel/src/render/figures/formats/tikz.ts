import type { Drawing, Point, Shape, Stroke } from '../model/drawing.js';
import { CANVAS, INK } from '../model/style.js';
import { labelIn } from '../model/words.js';

const POINTS_PER_PIXEL = 0.75;
/** TeX cannot hold a length over 16,383 pt. */
const MAX_POINTS = 14_000;
const ANCHORS = { start: 'base west', middle: 'base', end: 'base east' };

/** `\char` works in any font and under any category codes, and forms no ligature with `{}` after it. */
function escapeTex(text: string): string {
  return text
    .replace(/\p{Cc}/gu, ' ')
    .replace(/[\\{}$&#^_%~<>|"'`!?-]/g, (character) => `\\char${character.charCodeAt(0)}{}`);
}

export function tikzColor(hex: string): string {
  const [red, green, blue] = [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16));
  return `{rgb,255:red,${red};green,${green};blue,${blue}}`;
}

function coordinate({ x, y }: Point): string {
  return `(${x.toFixed(1)},${y.toFixed(1)})`;
}

function shapeToTikz(shape: Shape, unit: number): string[] {
  const length = (pixels: number): string => `${(pixels * unit).toFixed(2)}pt`;
  const path = (route: string, fill?: string, stroke?: Stroke, radius?: number): string[] => {
    const options = [
      fill && `fill=${tikzColor(fill)}`,
      stroke && `draw=${tikzColor(stroke.color)}, line width=${length(stroke.width)}`,
      stroke?.dashed && `dash pattern=on ${length(3)} off ${length(2)}`,
      radius && `rounded corners=${length(radius)}`,
    ];
    return [`\\path[${options.filter(Boolean).join(', ')}] ${route};`];
  };
  switch (shape.type) {
    case 'box': {
      const far = { x: shape.x + shape.width, y: shape.y + shape.height };
      return path(
        `${coordinate(shape)} rectangle ${coordinate(far)}`,
        shape.fill,
        shape.stroke,
        shape.radius,
      );
    }
    case 'polygon':
      return path(
        `${shape.points.map(coordinate).join(' -- ')} -- cycle`,
        shape.fill,
        shape.stroke,
      );
    case 'line': {
      const joints = shape.curved ? [' .. ', ' .. controls ', ' and '] : [' -- '];
      const steps = shape.points.map(
        (point, index) => (index === 0 ? '' : joints[index % joints.length]) + coordinate(point),
      );
      return path(steps.join(''), undefined, shape.stroke);
    }
    case 'text': {
      const font = `\\sffamily${shape.bold ? '\\bfseries' : ''}\\fontsize{${length(shape.size)}}{${length(shape.size)}}\\selectfont`;
      const options = `anchor=${ANCHORS[shape.anchor]}, text=${tikzColor(shape.color ?? INK)}, font=${font}`;
      return [
        `\\node[${options}] at ${coordinate(shape)} {${escapeTex(labelIn(shape.text, 'en'))}};`,
      ];
    }
    case 'group':
      return shape.shapes.flatMap((inner) => shapeToTikz(inner, unit));
  }
}

/** A whole document for xelatex. With the `standalone` package it can be `\input` as it is. */
export function drawingToTikz({ width, height, shapes }: Drawing): string {
  const unit = Math.min(POINTS_PER_PIXEL, MAX_POINTS / Math.max(width, height));
  const canvas: Shape = { type: 'box', x: 0, y: 0, width, height, fill: CANVAS };
  return [
    '\\documentclass[tikz,border=2pt]{standalone}',
    '\\usepackage{fontspec}',
    // TeX's own mapping would turn the quotes in `4'b01` into typographic ones.
    '\\setsansfont{lmsans10}[Extension=.otf, UprightFont=*-regular, BoldFont=*-bold, Ligatures=TeXOff]',
    '\\begin{document}',
    `\\begin{tikzpicture}[x=${unit}pt, y=-${unit}pt, inner sep=0pt]`,
    ...[canvas, ...shapes].flatMap((shape) => shapeToTikz(shape, unit)),
    '\\end{tikzpicture}',
    '\\end{document}\n',
  ].join('\n');
}

import type { Graph } from './graph.js';
import type { Label } from './words.js';

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export type Box = Point & Size;

export interface Stroke {
  color: string;
  width: number;
  dashed?: boolean;
}

/** Units are pixels, and y grows downwards. */
export type Shape =
  | ({ type: 'box'; fill?: string; stroke?: Stroke; radius?: number } & Box)
  | { type: 'polygon'; points: Point[]; fill: string; stroke?: Stroke }
  /** When `curved`, each three points after the first are a cubic Bézier segment. */
  | { type: 'line'; points: Point[]; stroke: Stroke; curved?: boolean }
  /** `y` is the baseline. */
  | ({
      type: 'text';
      text: Label;
      size: number;
      anchor: 'start' | 'middle' | 'end';
      bold?: boolean;
      color?: string;
    } & Point)
  | { type: 'group'; shapes: Shape[]; id?: string; link?: string; tooltip?: string };

export interface Drawing extends Size {
  shapes: Shape[];
}

/** One model for every format. */
export interface Figure {
  graph: Graph;
  drawing: Drawing;
}

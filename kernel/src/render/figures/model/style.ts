import type { Stroke } from './drawing.js';
import type { GraphEdge, GraphNode } from './graph.js';

export const INK = '#000000';
export const NOTE_INK = '#444444';
export const ALERT_INK = '#b22222';
/** Figures keep a white canvas in every theme, so that their colours mean the same everywhere. */
export const CANVAS = '#ffffff';
export const PANEL = '#fafafa';

export const FILLS: Record<GraphNode['fill'], string> = {
  control: '#fce5c6',
  compute: '#ffffff',
  memory: '#e2efd8',
  bus: '#ebebeb',
  port: '#dae7f4',
  terminal: '#6b6b6b',
  alert: '#f9e3e3',
};

export const OUTLINE: Stroke = { color: INK, width: 0.8 };

export const EDGE_STROKES: Record<GraphEdge['style'], Stroke> = {
  plain: OUTLINE,
  bus: { color: INK, width: 2 },
  secondary: { color: '#666666', width: 0.8, dashed: true },
  alert: { color: ALERT_INK, width: 1.5 },
};

/** Their letters have the same widths, which layout/measure.ts holds. */
export const FONT_FAMILY = "Helvetica, Arial, 'Liberation Sans', sans-serif";
export const FONT_SIZES = { title: 13, text: 11, note: 10.5 };
export const LINE_SPACING = 1.25;

/** The width of a page's text column. A figure much wider than this is folded. */
export const PAGE_WIDTH = 880;

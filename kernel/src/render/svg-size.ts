function rootTag(svg: string): string {
  return /<svg\b[^>]*>/.exec(svg)?.[0] ?? '';
}

/** In whole pixels; 0 for an SVG without a view box. */
export function viewBoxWidth(svg: string): number {
  const [, box = ''] = /\sviewBox=["']([^"']*)/.exec(rootTag(svg)) ?? [];
  return Math.round(Number(box.trim().split(/[\s,]+/)[2])) || 0;
}

/** A width in percent is the page's, and not the picture's own. */
export function hasOwnWidth(svg: string): boolean {
  return /\swidth=["'][\d.]+[a-z]*["']/.test(rootTag(svg));
}

// Jupyter counts a cursor in code points; JavaScript indexes strings in UTF-16 units.

export function toOffset(text: string, codePoints: number | null | undefined): number {
  return [...text].slice(0, codePoints ?? undefined).join('').length;
}

export function toCodePoints(text: string, offset: number): number {
  return [...text.slice(0, offset)].length;
}

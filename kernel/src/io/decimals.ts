/** Numbers as spreadsheets save them, with either decimal mark and with grouped digits. */

export type DecimalMark = '.' | ',';

/** `1,250` and `1.250` could each be read with either mark. */
const AMBIGUOUS = /^[1-9]\d{0,2}[.,]\d{3}$/;
const WITH_MARK = {
  '.': /^(\d+|\d{1,3}(,\d{3})+)(\.\d*)?([eE][-+]?\d+)?$/,
  ',': /^(\d+|\d{1,3}(\.\d{3})+)(,\d*)?([eE][-+]?\d+)?$/,
};

function bare(cell: string): string {
  return cell
    .normalize('NFKC')
    .replace(/^="(.*)"$|^'(.*)$/, '$1$2')
    .replace(/[\s'’]/g, '');
}

/** The mark of the first cell that can be read with only one. */
export function decimalMarkOf(cells: readonly string[]): DecimalMark | undefined {
  for (const text of cells.map(bare)) {
    if (AMBIGUOUS.test(text)) continue;
    const point = WITH_MARK['.'].test(text);
    const comma = WITH_MARK[','].test(text);
    if (point !== comma) return point ? '.' : ',';
  }
  return undefined;
}

/** The number with a point and no grouping. What does not fit the mark is left as it is. */
export function plainDecimal(cell: string, mark: DecimalMark | undefined): string {
  const text = bare(cell);
  if (mark === undefined || !WITH_MARK[mark].test(text)) return text;
  return text.replaceAll(mark === '.' ? ',' : '.', '').replace(',', '.');
}

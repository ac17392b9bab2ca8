import { formatCell, isNumericColumn } from '../../../schemas/display/cells.js';
import { count, formatCount } from '../../../schemas/display/counts.js';
import type { WidgetBlock } from '../../../schemas/view-model.js';
import type { Cell } from '../../../schemas/view.js';
import { button, clamp, make, textField } from '../dom.js';
import type { Surroundings } from '../host.js';
import { loadScript } from '../lazy/load.js';
import { Status } from '../parts.js';
import { arrange, type Order, toCsv } from './rows.js';

type Table = Omit<Extract<WidgetBlock, { type: 'table' }>, 'type'>;

const PAGE_ROWS = 25;
const MAX_ANSWER_ROWS = 10_000;
const NEEDS_HTTP =
  'SQL needs this page to be served over HTTP, as "pccx docs watch" does; it is open from disk.';

function isPartial({ rows, totalRows = 0 }: Table): boolean {
  return totalRows > rows.length;
}

export class TableView {
  readonly element: HTMLElement;
  private readonly head = make('tr');
  private readonly body = make('tbody');
  private readonly filter = textField('Filter');
  private readonly position = make('span.pccx-note', { ariaLive: 'polite' });
  private readonly remark = make('div.pccx-note');
  private readonly previous = button('‹', () => this.turn(-1), 'Previous page');
  private readonly next = button('›', () => this.turn(1), 'Next page');
  private readonly sql = textField('SQL over the table "result"', 'text');
  private readonly sqlForm = make('form.pccx-bar.pccx-sql', { hidden: true });
  private readonly status = new Status();
  /** The saved result, or the answer to a query over it. */
  private shown: Table;
  private order: Order | undefined;
  private page = 0;

  constructor(
    private readonly saved: Table,
    private readonly around: Surroundings,
  ) {
    this.shown = saved;
    this.filter.oninput = () => this.turn(-Infinity);
    this.sql.value = 'SELECT * FROM result';
    this.sqlForm.append(this.sql, make('button.pccx-button', {}, 'Run'));
    this.sqlForm.onsubmit = (event) => {
      event.preventDefault();
      void this.status.during('Running', () => this.query());
    };
    const toggle = button('SQL', () => this.toggleSql(toggle));
    toggle.ariaExpanded = 'false';
    const download = button('CSV', () => this.download(), 'Download as CSV');
    const pager = make('span.pccx-bar', {}, this.previous, this.next, this.position);
    const bar = make('div.pccx-bar', {}, this.filter, toggle, download, pager);
    const tools = make('div.pccx-tools', {}, bar, this.sqlForm, this.status.element);
    const table = make('table', {}, make('thead', {}, this.head), this.body);
    const scroller = make('div.pccx-scroller', {}, table);
    // A short table has its tools beside it, unseen until it is pointed at. Those of a long one
    // stand above it. Either way they stay in place as rows come and go.
    const isShort = saved.rows.length <= PAGE_ROWS && !isPartial(saved);
    const parts = isShort ? [scroller, tools] : [tools, scroller];
    this.element = make('div.pccx-result-table', {}, ...parts, this.remark);
    this.element.classList.toggle('pccx-short', isShort);
    this.show(saved);
  }

  private show(table: Table): void {
    this.shown = table;
    this.order = undefined;
    const headers = table.columns.map((name, column) => {
      const sort = make('button', { type: 'button', onclick: () => this.sortBy(column) }, name);
      return make('th', { scope: 'col', className: this.classOf(column) }, sort);
    });
    this.head.replaceChildren(...headers);
    const part = ({ rows, totalRows = 0 }: Table): string =>
      `only the first ${formatCount(rows.length)} of ${count(totalRows, 'row')}`;
    this.remark.textContent = [
      isPartial(this.saved) &&
        `Holds ${part(this.saved)}; sorting, filter, SQL and CSV see no more.`,
      table !== this.saved && isPartial(table) && `Shows ${part(table)} that the query gave.`,
    ]
      .filter(Boolean)
      .join(' ');
    this.turn(-Infinity);
  }

  private classOf(column: number): string {
    const { rows, codeColumns } = this.shown;
    if (isNumericColumn(rows, column)) return 'pccx-number';
    return codeColumns?.includes(column) ? 'pccx-code' : '';
  }

  private rows(): Cell[][] {
    return arrange(this.shown.rows, this.filter.value, this.order);
  }

  private turn(pages: number): void {
    const rows = this.rows();
    const lastPage = Math.max(0, Math.ceil(rows.length / PAGE_ROWS) - 1);
    this.page = clamp(this.page + pages, 0, lastPage);
    const first = this.page * PAGE_ROWS;
    const classes = this.shown.columns.map((_, column) => this.classOf(column));
    const lines = rows.slice(first, first + PAGE_ROWS).map((row) => {
      const cells = classes.map((className, at) =>
        make('td', { className }, formatCell(row[at] ?? null)),
      );
      return make('tr', {}, ...cells);
    });
    this.body.replaceChildren(...lines);
    this.previous.hidden = this.next.hidden = lastPage === 0;
    // A button that is really disabled would drop the keyboard's focus.
    this.previous.ariaDisabled = String(this.page === 0);
    this.next.ariaDisabled = String(this.page === lastPage);
    const range = lastPage > 0 ? `${first + 1}–${first + lines.length} of ` : '';
    this.position.textContent =
      range + count(rows.length, this.filter.value ? 'matching row' : 'row');
  }

  /** Ascending, descending, and then as it came. */
  private sortBy(column: number): void {
    const isAgain = this.order?.column === column;
    this.order =
      isAgain && this.order?.isDescending ? undefined : { column, isDescending: isAgain };
    [...this.head.cells].forEach((cell, at) => {
      cell.ariaSort = this.order?.column !== at ? null : isAgain ? 'descending' : 'ascending';
    });
    this.turn(-Infinity);
  }

  private toggleSql(toggle: HTMLElement): void {
    const isOpen = this.sqlForm.hidden === true;
    this.sqlForm.hidden = !isOpen;
    toggle.ariaExpanded = String(isOpen);
    this.status.say(isOpen && location.protocol === 'file:' ? NEEDS_HTTP : '');
    if (isOpen) this.sql.focus();
    else this.show(this.saved);
  }

  private async query(): Promise<void> {
    if (location.protocol === 'file:') throw new Error(NEEDS_HTTP);
    const engine = await loadScript('pccx-sql.js', this.around);
    const answer = await engine.query(this.sql.value, this.saved, MAX_ANSWER_ROWS, this.around);
    this.filter.value = '';
    if (!this.sqlForm.hidden) this.show(answer);
  }

  private download(): void {
    const file = new Blob([toCsv(this.shown.columns, this.rows())], { type: 'text/csv' });
    const href = URL.createObjectURL(file);
    make('a', { href, download: 'result.csv' }).click();
    URL.revokeObjectURL(href);
  }
}

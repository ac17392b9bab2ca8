import { formatCount } from '../../../schemas/display/counts.js';
import type { Options, Span, Timeline } from '../../../schemas/figures.js';
import type { ViewModel } from '../../../schemas/view-model.js';
import type { RunResult } from '../../../schemas/workbench.js';
import { button, make, textField } from '../dom.js';
import { kernelFor, type Surroundings } from '../host.js';
import { replayLine, Status } from '../parts.js';
import { PAN_STEP, type Shortcut, toolbar, ZOOM_STEP } from '../toolbar.js';
import { Board, type BoardListener } from './board.js';
import { argumentsOf, factList, factsOf, titleOf } from './details.js';
import { latestOnly } from './latest.js';
import { legendEntries } from './legend.js';
import { isSameSpan } from './scene.js';
import { type FoundSpan, type Matches, Search } from './search.js';

const SAVED_ONLY = 'This is the coarse picture that was saved.';
/** Spans are merged below this many pixels, which halves the work and hides nothing legible. */
const PIXELS_A_BIN = 2;
const MAX_SPANS_ALIKE = 100;

function uniqueName(): string {
  return `pccx-${crypto.getRandomValues(new Uint32Array(2)).join('-')}`;
}

export class TimelineView {
  readonly element: HTMLElement;
  private readonly board: Board;
  private readonly searchField = textField('Find spans');
  private readonly details = make('div.pccx-details', { ariaLive: 'polite' });
  private readonly status = new Status();
  /** Says why the picture is coarse, apart from the news of other work. */
  private readonly coarseness = new Status();
  private readonly legend = make('div.pccx-legend', { ariaLabel: 'Legend' });
  private readonly replay = make('div.pccx-window-replay', { hidden: true });
  private viewer = uniqueName();
  private search = new Search('');
  private searchReplay = '';
  private asking = new AbortController();

  constructor(
    timeline: Timeline,
    private readonly around: Surroundings,
    private readonly drawModel: (model: ViewModel) => HTMLElement,
  ) {
    const fetchWindow = around.kernel && latestOnly(() => this.fetchWindow());
    const listener: BoardListener = {
      moved: fetchWindow ?? (() => this.showLegend()),
      rangeSelected: () => this.showTotals(),
      clicked: (span) => this.open(span),
    };
    const board = (this.board = new Board(timeline, listener, around.signal));
    this.element = make(
      'div.pccx-timeline.pccx-frame',
      {},
      toolbar(board, this.tools(), this.shortcuts()),
      board.element,
      make('div.pccx-foot', {}, this.legend, around.kernel && this.replayToggle()),
      this.replay,
      this.coarseness.element,
      this.details,
      this.status.element,
    );
    around.signal.addEventListener('abort', () => this.asking.abort());

    const { view, extent } = timeline;
    const isPart = view.start > extent.start || view.stop < extent.stop;
    board.selectedRange = isPart ? view : undefined;
    board.viewport.frame(view, isPart && around.kernel ? 0.2 : 0);
    if (!around.kernel)
      this.coarseness.say(
        `${SAVED_ONLY} Detail needs JupyterLab with the pccx kernel and the trace.`,
      );
  }

  private tools(): HTMLElement[] {
    const { board, searchField } = this;
    searchField.oninput = () => {
      board.search = searchField.value.toLowerCase();
      board.redraw();
    };
    searchField.onkeydown = (event) => {
      if (event.key === 'Enter' && searchField.value) this.findNext();
      if (event.key !== 'Escape') return;
      event.stopPropagation();
      board.element.focus();
    };
    return [
      make('span.pccx-bar.pccx-grow', {}, searchField, ...this.signalField()),
      button('Totals', () => this.showTotals()),
    ];
  }

  private replayToggle(): HTMLElement {
    const toggle = button('Replay line', () => {
      this.replay.hidden = !this.replay.hidden;
      toggle.ariaExpanded = String(!this.replay.hidden);
    });
    return Object.assign(toggle, { ariaExpanded: 'false', title: 'Of what is in sight' });
  }

  private signalField(): HTMLElement[] {
    const { signals } = this.board.timeline;
    if (signals.length === 0) return [];
    const field = textField('Add a signal', 'text');
    const list = make(
      'datalist',
      { id: uniqueName() },
      ...signals.map((value) => make('option', { value })),
    );
    field.setAttribute('list', list.id);
    field.onkeydown = ({ key }) => void (key === 'Enter' && field.value && this.addSignal(field));
    return [field, list];
  }

  private shortcuts(): Shortcut[] {
    const { board } = this;
    const { viewport } = board;
    const left = (): void => viewport.pan(-PAN_STEP * viewport.length);
    const right = (): void => viewport.pan(PAN_STEP * viewport.length);
    const frame = (): void =>
      viewport.frame(board.selectedRange ?? board.selectedSpan ?? viewport.extent, 0.2);
    const open = (): void =>
      this.open(board.selectedRow?.spans.find((span) => isSameSpan(span, board.selectedSpan)));
    const shortcuts: Shortcut[] = [
      [
        'W S',
        'Zoom at the pointer',
        { w: () => board.zoom(ZOOM_STEP), s: () => board.zoom(1 / ZOOM_STEP) },
      ],
      ['A D', 'Pan, as does Shift-drag', { a: left, d: right, ArrowLeft: left, ArrowRight: right }],
      [
        '↑ ↓',
        'Select a track',
        { ArrowUp: () => board.stepRow(-1), ArrowDown: () => board.stepRow(1) },
      ],
      [', .', 'Select a span in it', { ',': () => this.step(-1), '.': () => this.step(1) }],
      ['Enter', "Show the span's arguments", { Enter: open }],
      ['Drag', 'Select a range'],
      ['T', 'Add up the range, or all in sight', { t: () => this.showTotals() }],
      ['F', 'Zoom to the selection', { f: frame }],
      ['Esc', 'Clear the selection', { Escape: () => this.clear() }],
      ['/', 'Find spans', { '/': () => this.searchField.focus() }],
    ];
    if (board.rows.groups.length === 0) return shortcuts;
    return [
      ...shortcuts,
      ['G', 'Fold the other ranks, or unfold all', { g: () => this.foldOthers() }],
    ];
  }

  private foldOthers(): void {
    const { board } = this;
    const others = board.rows.groups.filter((group) => group !== board.selectedRow?.group);
    board.fold(
      others,
      others.some(({ isFolded }) => !isFolded),
    );
  }

  private showLegend(): void {
    this.legend.replaceChildren(...legendEntries(this.board));
  }

  private async fetchWindow(): Promise<void> {
    const { board, around, viewer } = this;
    const { rows, rowsInSight, viewport, timeline } = board;
    const { range } = viewport;
    const pixels = Math.ceil(viewport.width / PIXELS_A_BIN);
    const tracks = rowsInSight.map(({ track }) => track);
    if (around.signal.aborted || viewport.gutter === 0) return;
    if (tracks.length === 0) return this.showLegend();
    board.element.ariaBusy = 'true';
    try {
      const request = { viewer, trace: timeline.trace, ...range, pixels, tracks };
      const { spans, replay } = await kernelFor('Detail', around).window(request, around.signal);
      rows.fill(rowsInSight, spans, (range.stop - range.start) / pixels);
      this.replay.replaceChildren(replayLine(replay));
      this.coarseness.say('');
    } catch (error) {
      rows.restoreSaved();
      this.coarseness.say(`${SAVED_ONLY} ${(error as Error).message}`);
    }
    board.element.ariaBusy = 'false';
    this.showLegend();
    board.redraw();
  }

  /** Runs a command on this trace. It ends the one before, whose answer nobody waits for now. */
  private ask(
    purpose: string,
    command: string,
    options: Options,
    use: (result: RunResult) => void,
  ): void {
    this.asking.abort();
    const { signal } = (this.asking = new AbortController());
    const call = { command, options: { ...this.board.timeline.trace, ...options } };
    void this.status.during(purpose, async () => {
      try {
        use(await kernelFor(purpose, this.around).run(call, signal));
      } catch (error) {
        if (!signal.aborted) throw error;
      }
    });
  }

  private showTotals(): void {
    const { start: from, stop: to } = this.board.selectedRange ?? this.board.viewport.range;
    this.ask('Adding up the range', 'trace totals', { from, to }, ({ view }) =>
      this.details.replaceChildren(this.drawModel(view)),
    );
  }

  private select(span: Span | undefined): void {
    const { board } = this;
    this.asking.abort();
    board.selectedRange = undefined;
    board.selectedSpan = span;
    board.redraw();
    this.status.say('');
    if (span) this.describe({ ...span, args: null });
    else this.details.replaceChildren();
  }

  private clear(): void {
    this.board.selectedRow = undefined;
    this.select(undefined);
  }

  private step(by: 1 | -1): void {
    const { viewport } = this.board;
    const span = this.board.neighbour(by);
    this.select(span);
    // Before the edge is reached, so that the spans beyond it have been fetched by then.
    const margin = viewport.length / 5;
    if (span && (span.start < viewport.start + margin || span.start > viewport.stop - margin))
      viewport.pan(span.start - (viewport.start + viewport.stop) / 2);
  }

  /** Selects a span and reads its arguments or, where it stands for several, zooms in on them. */
  private open(span: Span | undefined): void {
    const { board } = this;
    const isMerged = span !== undefined && span.events > 1;
    this.select(isMerged ? undefined : span);
    if (isMerged) return board.viewport.frame(span, 10);
    if (!span || !this.around.kernel || board.selectedRow?.track.signal) return;
    const { name, start, part } = span;
    const options = { name, from: start, to: start + 1, part: [part], maxRows: MAX_SPANS_ALIKE };
    this.ask('Reading its arguments', 'trace find', options, ({ json = '', replay }) => {
      const same = (JSON.parse(json) as Matches).spans.find((each) => isSameSpan(each, span));
      if (same) this.describe(same, '', replay ?? '');
    });
  }

  private describe(span: FoundSpan, note: string = '', replay: string = ''): void {
    const { rows, timeline } = this.board;
    const track = rows.rowOf(span)?.track;
    const title = make('b', {}, titleOf(span, track));
    const lists = [factsOf(span, track, timeline.unit), argumentsOf(span.args)].map(factList);
    this.details.replaceChildren(
      make('div.pccx-bar', {}, title, make('span.pccx-note', {}, note)),
      make('div.pccx-columns', {}, ...lists),
      replay && replayLine(replay),
    );
  }

  private findNext(): void {
    const { value: name } = this.searchField;
    if (name !== this.search.text) this.search = new Search(name);
    const { search } = this;
    if (search.step()) return this.showMatch();
    const options = { name, from: search.nextFrom };
    this.ask('Searching the whole trace', 'trace find', options, ({ json = '', replay }) => {
      search.take(JSON.parse(json) as Matches);
      this.searchReplay = replay ?? '';
      this.board.selectedRange = undefined;
      this.showMatch();
    });
  }

  private showMatch(): void {
    const { board } = this;
    const { current: span, position, total, text } = this.search;
    board.selectedSpan = span;
    if (!span) return this.details.replaceChildren(`No span has "${text}" in its name.`);
    const note = `match ${formatCount(position + 1)} of ${formatCount(total)}`;
    this.describe(span, note, this.searchReplay);
    board.selectRow(board.rows.rowOf(span));
    board.viewport.frame(span, 4);
  }

  private addSignal(field: HTMLInputElement): void {
    const { board } = this;
    const { tracks } = board.timeline;
    const signal = [...tracks.flatMap((track) => track.signal?.path ?? []), field.value];
    const isShown = new Set(tracks.map(({ name }) => name));
    this.ask('Adding the signal', 'trace timeline', { signal }, ({ view }) => {
      const { timeline } = view.blocks.find((block) => block.type === 'timeline')!;
      const kept = timeline.tracks.filter((track) => track.signal ?? isShown.has(track.name));
      // The trace is read anew, with its signals' changes.
      this.viewer = uniqueName();
      field.value = '';
      this.details.replaceChildren(replayLine(view.footnote ?? ''));
      board.load({ ...timeline, tracks: kept });
    });
  }
}

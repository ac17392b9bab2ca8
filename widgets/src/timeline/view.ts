import type { Options, Span, Timeline, TimeRange } from '../../../schemas/figures.js';
import type { ViewModel } from '../../../schemas/view-model.js';
import type { RunResult } from '../../../schemas/workbench.js';
import { button, make, takeKeys, textField } from '../dom.js';
import { kernelFor, type Surroundings } from '../host.js';
import { replayLine, Status } from '../parts.js';
import { Board } from './board.js';
import { latestOnly } from './latest.js';
import { LANE_HEIGHT, Rows } from './rows.js';

type Found = Pick<Span, 'part' | 'track' | 'name' | 'start' | 'stop'> & { args: string | null };
type Matches = { matches: number; spans: Found[] };

const KEYS =
  'W and S or the wheel zoom; A and D or Shift-drag pan; drag selects a range; T gives its totals; F zooms to it; 0 shows all; / searches; arrows scroll';
const SAVED_ONLY = 'This is the coarse picture that was saved.';
const ZOOM_STEP = 1.5;
const PAN_STEP = 0.15;
/** Spans are merged below this many pixels, which halves the work and hides nothing legible. */
const PIXELS_A_BIN = 2;
const MOST_SPANS_ALIKE = 100;

function uniqueName(): string {
  return `pccx-${crypto.getRandomValues(new Uint32Array(2)).join('-')}`;
}

export class TimelineView {
  readonly element: HTMLElement;
  private readonly board: Board;
  private readonly search = textField('Find spans');
  private readonly details = make('div.pccx-details', { ariaLive: 'polite' });
  private readonly status = new Status();
  /** Says why the picture is coarse, apart from the news of other work. */
  private readonly source = new Status();
  private readonly replay = make('div.pccx-window-replay');
  private viewer = uniqueName();
  private found: (Matches & { text: string; at: number; replay: string }) | undefined;
  private asking = new AbortController();

  constructor(
    timeline: Timeline,
    private readonly around: Surroundings,
    private readonly drawModel: (model: ViewModel) => HTMLElement,
  ) {
    const listener = {
      moved: around.kernel ? latestOnly(() => this.fetchWindow()) : () => undefined,
      selected: (range: TimeRange) => this.showTotals(range),
      picked: (span?: Span) => this.pick(span),
    };
    const board = (this.board = new Board(timeline, listener, around.signal));
    board.element.ariaLabel = `Timeline. ${KEYS}`;
    const frame = make(
      'div.pccx-frame',
      {},
      this.toolbar(),
      board.element,
      this.source.element,
      this.details,
      this.status.element,
    );
    this.element = make('div.pccx-timeline', {}, frame, this.replay);
    this.bindKeys();
    around.signal.addEventListener('abort', () => this.asking.abort());

    const { view, extent } = timeline;
    const isPart = view.start > extent.start || view.stop < extent.stop;
    board.selection = isPart ? view : undefined;
    board.viewport.frame(view, isPart && around.kernel ? 0.2 : 0);
    if (!around.kernel)
      this.source.say(`${SAVED_ONLY} Detail needs JupyterLab with the pccx kernel and the trace.`);
  }

  private toolbar(): HTMLElement {
    const { board, search } = this;
    search.oninput = () => {
      board.search = search.value.toLowerCase();
      board.redraw();
    };
    search.onkeydown = ({ key }) => void (key === 'Enter' && search.value && this.findNext());
    return make(
      'div.pccx-bar.pccx-head',
      {},
      make('span.pccx-bar.pccx-grow', {}, search, ...this.signalField()),
      button('Totals', () => this.showTotals(board.selection ?? board.viewport.range)),
      button('−', () => board.viewport.zoom(1 / ZOOM_STEP), 'Zoom out'),
      button('+', () => board.viewport.zoom(ZOOM_STEP), 'Zoom in'),
      button('Fit', () => board.viewport.show(board.viewport.extent)),
      button('?', () => this.status.say(this.status.element.textContent ? '' : KEYS), 'Keys'),
    );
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

  private bindKeys(): void {
    const { board } = this;
    const { viewport, element } = board;
    const pan = (direction: number) => () => viewport.pan(direction * PAN_STEP * viewport.length);
    takeKeys(element, {
      w: () => viewport.zoom(ZOOM_STEP, board.pointerX),
      s: () => viewport.zoom(1 / ZOOM_STEP, board.pointerX),
      a: pan(-1),
      d: pan(1),
      ArrowLeft: pan(-1),
      ArrowRight: pan(1),
      ArrowUp: () => (element.scrollTop -= 2 * LANE_HEIGHT),
      ArrowDown: () => (element.scrollTop += 2 * LANE_HEIGHT),
      0: () => viewport.show(viewport.extent),
      f: () => viewport.frame(board.selection ?? board.marked ?? viewport.extent, 0.2),
      t: () => this.showTotals(board.selection ?? viewport.range),
      '/': () => this.search.focus(),
      Escape: () => this.pick(undefined),
    });
  }

  private async fetchWindow(): Promise<void> {
    const { board, around, viewer } = this;
    const { rows, rowsInSight, viewport, timeline } = board;
    const { range } = viewport;
    const pixels = Math.ceil(viewport.width / PIXELS_A_BIN);
    const tracks = rowsInSight.map(({ track }) => track);
    if (around.signal.aborted || viewport.gutter === 0) return;
    board.element.ariaBusy = 'true';
    try {
      const request = { viewer, trace: timeline.trace, ...range, pixels, tracks };
      const { spans, replay } = await kernelFor('Detail', around).window(request, around.signal);
      rows.fill(rowsInSight, spans, (range.stop - range.start) / pixels);
      this.replay.replaceChildren(
        make('details', {}, make('summary', {}, 'This window as a command'), replayLine(replay)),
      );
      this.source.say('');
    } catch (error) {
      rows.restoreSaved();
      this.source.say(`${SAVED_ONLY} ${(error as Error).message}`);
    }
    board.element.ariaBusy = 'false';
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

  private showTotals({ start: from, stop: to }: TimeRange): void {
    this.ask('Adding up the range', 'trace totals', { from, to }, ({ view }) =>
      this.details.replaceChildren(this.drawModel(view)),
    );
  }

  private pick(span: Span | undefined): void {
    const { board } = this;
    this.asking.abort();
    board.selection = undefined;
    board.marked = span;
    board.redraw();
    this.details.replaceChildren();
    this.status.say('');
    if (!span) return;
    if (span.events > 1) return board.viewport.frame(span, 10);
    this.describe({ ...span, args: null });
    if (!this.around.kernel) return;
    const { name, start, part } = span;
    const options = { name, from: start, to: start + 1, part: [part], limit: MOST_SPANS_ALIKE };
    this.ask('Reading its arguments', 'trace find', options, ({ json = '', replay }) => {
      const { spans } = JSON.parse(json) as Matches;
      const same = spans.find(({ track, stop }) => track === span.track && stop === span.stop);
      if (same) this.describe(same, '', replay ?? '');
    });
  }

  private describe(span: Found, note: string = '', replay: string = ''): void {
    const { tracks } = this.board.timeline;
    const track = tracks.find(({ part, name }) => part === span.part && name === span.track);
    const facts = [track?.label ?? span.track, ...this.board.describe(span)].join(' · ');
    this.details.replaceChildren(
      make('div.pccx-bar', {}, make('b', {}, span.name), make('span.pccx-note', {}, note)),
      make('div', {}, facts),
      make('div.pccx-detail', {}, span.args ?? ''),
      replay && replayLine(replay),
    );
  }

  /** Steps through the matches that have been fetched, and asks for more past the last. */
  private findNext(): void {
    const { found, board } = this;
    const name = this.search.value;
    if (found?.text === name && found.at + 1 < found.spans.length)
      return this.showMatch(found.at + 1);
    const last =
      found?.text === name && found.matches > found.spans.length ? found.spans.at(-1) : undefined;
    const from = last && Math.max(last.start, found!.spans[0]!.start + 1);
    this.ask('Searching the whole trace', 'trace find', { name, from }, ({ json = '', replay }) => {
      this.found = { ...(JSON.parse(json) as Matches), text: name, at: 0, replay: replay ?? '' };
      board.selection = undefined;
      this.showMatch(0);
    });
  }

  private showMatch(at: number): void {
    const { board } = this;
    const found = Object.assign(this.found!, { at });
    const span = found.spans[at];
    board.marked = span;
    if (!span) return this.details.replaceChildren(`No span has "${found.text}" in its name.`);
    this.describe(
      span,
      `match ${at + 1} of ${found.matches.toLocaleString('en-US')}`,
      found.replay,
    );
    board.scrollTo(span);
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
      board.timeline = { ...timeline, tracks: kept };
      board.rows = new Rows(board.timeline);
      // The trace is read anew, with its signals' changes.
      this.viewer = uniqueName();
      field.value = '';
      this.details.replaceChildren(replayLine(view.footnote ?? ''));
      board.element.scrollTop = 0;
      board.viewport.pan(0);
    });
  }
}

import type { DiagramItem, SourcePlace } from '../../../schemas/figures.js';
import type { WidgetBlock } from '../../../schemas/view-model.js';
import { button, clamp, make } from '../dom.js';
import { kernelFor, type Surroundings } from '../host.js';
import { replayLine, Status, Tooltip } from '../parts.js';
import { PAN_STEP, type Shortcut, toolbar } from '../toolbar.js';
import { Stage } from './stage.js';

type Level = Extract<WidgetBlock, { type: 'diagram' }> & { label: string; replay?: string };

const CARD_MARGIN = 8;

function partAt(target: EventTarget | null): SVGGElement | undefined {
  return (target as Element | null)?.closest<SVGGElement>('g[data-id]') ?? undefined;
}

function isLine(part: SVGGElement): boolean {
  return part.querySelector('path') !== null;
}

/** A block diagram or a state chart. */
export class DiagramView {
  readonly element: HTMLElement;
  private readonly stage = new Stage((target) => this.select(partAt(target)));
  private readonly crumbs = make('nav.pccx-crumbs', { ariaLabel: 'Hierarchy' });
  private readonly details = make('div.pccx-details.pccx-card', { ariaLive: 'polite' });
  private readonly scene = make('div.pccx-scene', {}, this.stage.element, this.details);
  private readonly replay = make('div');
  private readonly status = new Status();
  private readonly tooltip: Tooltip;
  /** From the figure that was saved down to the one on show. */
  private levels: Level[] = [];
  private parts: SVGGElement[] = [];
  private selected: SVGGElement | undefined;

  constructor(
    block: Extract<WidgetBlock, { type: 'diagram' }>,
    private readonly around: Surroundings,
  ) {
    const { stage } = this;
    this.tooltip = new Tooltip(stage.element, around.signal);
    stage.element.onpointermove = (event) => this.hover(event);
    stage.element.ondblclick = (event) => this.enter(this.itemOf(partAt(event.target)));
    const head = toolbar(stage, [this.crumbs], this.shortcuts());
    const frame = make('div.pccx-frame', {}, head, this.scene, this.status.element);
    this.element = make('div.pccx-diagram', {}, frame, this.replay);
    this.show([{ ...block, label: block.diagram.name }]);
  }

  private shortcuts(): Shortcut[] {
    const pan = (right: number, down: number) => () =>
      this.stage.pan(right * PAN_STEP, down * PAN_STEP);
    const selected = (): DiagramItem | undefined => this.itemOf(this.selected);
    const back = (): void => this.show(this.levels.slice(0, Math.max(1, this.levels.length - 1)));
    return [
      [
        'W A S D',
        'Pan, as does a drag',
        { w: pan(0, -1), a: pan(-1, 0), s: pan(0, 1), d: pan(1, 0) },
      ],
      [
        '← →',
        'Select a block, state or line',
        { ArrowLeft: () => this.step(-1), ArrowRight: () => this.step(1) },
      ],
      ['Enter', 'Go inside an instance', { Enter: () => this.enter(selected()) }],
      ['Backspace', 'Come back', { Backspace: back }],
      ['O', 'Open the source line', { o: () => this.openSource(this.sourceOf(selected())) }],
      ['Esc', 'Clear the selection', { Escape: () => this.select(undefined) }],
    ];
  }

  private get level(): Level {
    return this.levels.at(-1)!;
  }

  private itemOf(part: SVGGElement | undefined): DiagramItem | undefined {
    return this.level.diagram.items[part?.dataset.id ?? ''];
  }

  private sourceOf(item: DiagramItem | undefined): SourcePlace | undefined {
    return item?.source ?? item?.details.find(({ source }) => source)?.source;
  }

  private show(levels: Level[]): void {
    this.levels = levels;
    const { svg, diagram, replay } = this.level;
    const groups = [...this.stage.load(svg).querySelectorAll<SVGGElement>('g[data-id]')];
    const lines = groups.filter(isLine);
    // A hairline is hard to point at, so each gets a wide and unseen twin.
    for (const path of lines.flatMap((line) => [...line.querySelectorAll('path')])) {
      const twin = path.cloneNode() as SVGPathElement;
      twin.classList.add('pccx-reach');
      path.before(twin);
    }
    this.parts = [...groups.filter((group) => !isLine(group)), ...lines];
    this.stage.element.ariaLabel = `Diagram of ${diagram.name}`;
    const above = levels.slice(0, -1).map(({ label }, depth) =>
      button(label, () => {
        this.show(levels.slice(0, depth + 1));
        this.stage.element.focus({ preventScroll: true });
      }),
    );
    this.crumbs.replaceChildren(...above, make('b', { ariaCurrent: 'page' }, this.level.label));
    this.replay.replaceChildren(...(replay ? [replayLine(replay)] : []));
    this.select(undefined);
  }

  private hover(event: PointerEvent): void {
    const part = partAt(event.target);
    const item = event.buttons === 0 && part !== this.selected ? this.itemOf(part) : undefined;
    if (!item) return this.tooltip.hide();
    const hint = item.opens && this.around.kernel ? ['Double-click to go inside'] : [];
    this.tooltip.show(event, item.title, [...item.details.map(({ text }) => text), ...hint]);
  }

  private step(by: number): void {
    const position = this.selected ? this.parts.indexOf(this.selected) + by : Math.min(0, by);
    const part = this.parts.at(position % this.parts.length);
    if (part) this.stage.reveal(part);
    this.select(part);
    this.details.scrollIntoView({ block: 'nearest' });
  }

  private select(part: SVGGElement | undefined): void {
    this.selected?.classList.remove('pccx-selected');
    this.selected = part;
    part?.classList.add('pccx-selected');
    this.status.say('');
    this.tooltip.hide();
    const item = this.itemOf(part);
    this.scene.style.minHeight = '';
    if (!part || !item) return this.details.replaceChildren();
    const inside =
      item.opens !== undefined &&
      button('Go inside', () => {
        this.stage.element.focus({ preventScroll: true });
        this.enter(item);
      });
    this.details.replaceChildren(
      make('div.pccx-bar', {}, make('b', {}, item.title), this.link(item.source), inside),
      ...item.details.map(({ text, source }) =>
        make('div.pccx-detail', {}, make('span', {}, text), this.link(source, item.source?.file)),
      ),
    );
    this.placeDetails(part);
  }

  /** Level with the part, and where it covers least of the picture. A second click must still reach the part. */
  private placeDetails(selected: SVGGElement): void {
    const { details, scene } = this;
    details.style.left = '0';
    const { offsetWidth: width, offsetHeight: height } = details;
    const whole = scene.getBoundingClientRect();
    const part = selected.getBoundingClientRect();
    const drawn = this.parts.map((each) => each.getBoundingClientRect());
    const top = clamp(part.top, whole.top + CARD_MARGIN, whole.bottom - height - CARD_MARGIN);
    const covered = (left: number, box: DOMRect): number =>
      Math.max(0, Math.min(left + width, box.right) - Math.max(left, box.left)) *
      Math.max(0, Math.min(top + height, box.bottom) - Math.max(top, box.top));
    // A line's box is mostly empty, so only blocks and states count.
    const blocks = drawn.filter((_, at) => !isLine(this.parts[at]!));
    const cost = (left: number): number =>
      blocks.reduce((sum, box) => sum + covered(left, box), Math.abs(left + width / 2 - part.left));
    const [left = 0] = [
      Math.min(...drawn.map((box) => box.left)) - width - 2 * CARD_MARGIN,
      Math.max(...drawn.map((box) => box.right)) + 2 * CARD_MARGIN,
    ]
      .map((each) => clamp(each, whole.left + CARD_MARGIN, whole.right - width - CARD_MARGIN - 1))
      .sort((one, other) => covered(one, part) - covered(other, part) || cost(one) - cost(other));
    details.style.left = `${left - whole.left}px`;
    details.style.top = `${top - whole.top}px`;
    scene.style.minHeight = `${height + 2 * CARD_MARGIN}px`;
  }

  private link(source: SourcePlace | undefined, namedFile?: string): HTMLElement | undefined {
    if (!source) return undefined;
    const text = `${source.file === namedFile ? '' : source.file.split('/').at(-1)}:${source.line}`;
    const onclick = (): void => this.openSource(source);
    return this.around.kernel && this.level.diagram.design
      ? make('button.pccx-link', { type: 'button', title: source.file, onclick }, text)
      : make('span.pccx-note', { title: source.file }, text);
  }

  private openSource(source: SourcePlace | undefined): void {
    if (!source || !this.level.diagram.design) return;
    void this.status.during('', async () =>
      kernelFor('The source', this.around).openSource(source),
    );
  }

  private enter(item: DiagramItem | undefined): void {
    const { levels, around } = this;
    if (!item?.opens) return;
    void this.status.during(`Opening ${item.title}`, async () => {
      const { design } = this.level.diagram;
      if (!design) throw new Error('Going inside needs the design in files, not in a cell.');
      const call = { command: 'show', options: { ...design, name: item.opens, view: 'block' } };
      const { view } = await kernelFor('Going inside', around).run(call, around.signal);
      const inner = view.blocks.find((block) => block.type === 'diagram');
      if (inner && this.levels === levels)
        this.show([...levels, { ...inner, label: item.title, replay: view.footnote }]);
    });
  }
}

import { clamp, make, onDrag, onWheelZoom } from '../dom.js';

const MAX_ZOOM = 12;
/** The share of a picture that stays in sight, however far it is dragged. */
const KEPT_IN_SIGHT = 0.25;

/** Holds one SVG, which it pans and zooms through its view box. */
export class Stage {
  readonly element = make('div.pccx-stage', { role: 'application' });
  private svg: SVGSVGElement | null = null;
  private whole = { width: 1, height: 1 };
  private centre = { x: 0, y: 0 };
  private scale = 1;

  constructor(onClick: (target: EventTarget | null) => void) {
    onWheelZoom(this.element, (factor, event) => this.zoom(factor, event));
    onDrag(this.element, (pressed) => {
      const held = this.pointAt(pressed);
      return { move: (event) => this.bring(held, event), click: () => onClick(pressed.target) };
    });
  }

  load(source: string): SVGSVGElement {
    const parsed = new DOMParser().parseFromString(source, 'image/svg+xml');
    const svg = document.importNode(parsed.querySelector('svg')!, true);
    const { width, height } = svg.viewBox.baseVal;
    this.svg = svg;
    this.whole = { width, height };
    svg.classList.add('pccx-picture');
    svg.setAttribute('style', `aspect-ratio:${width}/${height};max-height:${height}px`);
    // The first rectangle is the white page, and titles would bring up the browser's own tooltips.
    for (const unwanted of [svg.querySelector('rect'), ...svg.querySelectorAll('title')])
      unwanted?.remove();
    this.element.replaceChildren(svg);
    this.fit();
    return svg;
  }

  fit(): void {
    this.scale = 1;
    this.moveTo(this.whole.width / 2, this.whole.height / 2);
  }

  /** What is under `pointer` stays there. */
  zoom(factor: number, pointer?: MouseEvent): void {
    const held = pointer && this.pointAt(pointer);
    this.scale = clamp(this.scale * factor, 1, MAX_ZOOM);
    if (this.scale === 1) return this.fit();
    this.pan(0, 0);
    if (held) this.bring(held, pointer);
  }

  /** By shares of what is in sight. */
  pan(right: number, down: number): void {
    const { whole, centre, scale } = this;
    this.moveTo(centre.x + (right * whole.width) / scale, centre.y + (down * whole.height) / scale);
  }

  reveal(part: SVGGraphicsElement): void {
    const { x, y, width, height } = part.getBBox();
    if (this.scale > 1) this.moveTo(x + width / 2, y + height / 2);
  }

  private pointAt({ clientX, clientY }: MouseEvent): DOMPoint {
    return new DOMPoint(clientX, clientY).matrixTransform(this.svg?.getScreenCTM()?.inverse());
  }

  private bring(point: DOMPoint, pointer: MouseEvent): void {
    const now = this.pointAt(pointer);
    this.moveTo(this.centre.x + point.x - now.x, this.centre.y + point.y - now.y);
  }

  private moveTo(x: number, y: number): void {
    const width = this.whole.width / this.scale;
    const height = this.whole.height / this.scale;
    const within = (value: number, whole: number, seen: number): number =>
      clamp(value, -KEPT_IN_SIGHT * seen, whole + KEPT_IN_SIGHT * seen);
    this.centre = {
      x: within(x, this.whole.width, width),
      y: within(y, this.whole.height, height),
    };
    const box = [this.centre.x - width / 2, this.centre.y - height / 2, width, height];
    this.svg?.setAttribute('viewBox', box.join(' '));
  }
}

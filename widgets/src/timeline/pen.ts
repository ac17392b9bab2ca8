type Role = 'ink' | 'muted' | 'rule' | 'wash' | 'accent' | 'ground' | 'failure';

/** Fewer letters than these before an ellipsis tell nothing. */
const FEWEST_LETTERS = 3;

/** Draws on a canvas, which it clears, in the colours and the font that the page's theme gives it. */
export class Pen {
  readonly colours: Record<Role, string>;
  readonly width: number;
  readonly height: number;
  private readonly context: CanvasRenderingContext2D;

  constructor(canvas: HTMLCanvasElement) {
    ({ clientWidth: this.width, clientHeight: this.height } = canvas);
    canvas.width = Math.round(this.width * devicePixelRatio);
    canvas.height = Math.round(this.height * devicePixelRatio);
    const style = getComputedStyle(canvas);
    const colour = (role: Role): string => style.getPropertyValue(`--pccx-${role}`);
    this.colours = {
      ink: style.color,
      muted: colour('muted'),
      rule: colour('rule'),
      wash: colour('wash'),
      accent: colour('accent'),
      ground: colour('ground'),
      failure: colour('failure'),
    };
    this.context = canvas.getContext('2d')!;
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.font = `11px ${style.fontFamily}`;
    this.context.textBaseline = 'middle';
  }

  /** Nothing that is drawn from now on reaches above `y`. */
  keepBelow(y: number): void {
    this.context.beginPath();
    this.context.rect(0, y, this.width, this.height);
    this.context.clip();
  }

  box(
    colour: string,
    x: number,
    y: number,
    width: number,
    height: number,
    alpha: number = 1,
  ): void {
    this.context.fillStyle = colour;
    this.context.globalAlpha = alpha;
    this.context.fillRect(x, y, width, height);
    this.context.globalAlpha = 1;
  }

  outline(x: number, y: number, width: number, height: number, thickness: number): void {
    this.context.strokeStyle = this.colours.ink;
    this.context.lineWidth = thickness;
    const out = thickness / 2;
    this.context.strokeRect(x - out, y - out, width + thickness, height + thickness);
  }

  /** A closed shape with a line around it. */
  polygon(colour: string, corners: readonly [x: number, y: number][], alpha: number): void {
    const { context } = this;
    context.beginPath();
    for (const [x, y] of corners) context.lineTo(x, y);
    context.closePath();
    context.fillStyle = context.strokeStyle = colour;
    context.lineWidth = 1;
    context.stroke();
    context.globalAlpha = alpha;
    context.fill();
    context.globalAlpha = 1;
  }

  widthOf(text: string): number {
    return this.context.measureText(text).width;
  }

  /** Cut short with an ellipsis where it lacks room. */
  text(colour: string, text: string, x: number, y: number, room: number = Infinity): void {
    const { context } = this;
    const width = this.widthOf(text);
    context.fillStyle = colour;
    if (width <= room) return context.fillText(text, x, y);
    const kept = Math.floor((text.length * (room - this.widthOf('…'))) / width);
    if (kept >= FEWEST_LETTERS) context.fillText(`${text.slice(0, kept)}…`, x, y, room);
  }
}

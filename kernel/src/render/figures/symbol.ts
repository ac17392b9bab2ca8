import type { Bus, Module, Port } from '../../../../schemas/design.js';
import { groupBy } from '../../io/groups.js';
import { ellipsize } from '../../io/words.js';
import { busOfPort } from './block/pins.js';
import { sideOf } from './block/sides.js';
import { textWidth } from './layout/measure.js';
import { paintArrow } from './layout/paint.js';
import { blockClass } from './model/block-class.js';
import type { Figure, Shape } from './model/drawing.js';
import type { Graph, GraphEdge, Side } from './model/graph.js';
import { nameFamilies } from './model/names.js';
import { EDGE_STROKES, FILLS, FONT_SIZES, NOTE_INK, OUTLINE } from './model/style.js';
import { figureWords, type Label } from './model/words.js';

interface Pin {
  name: Label;
  /** Written outside the box: a width, a protocol or a count. */
  note: Label;
  side: Side;
  flow: 'in' | 'out' | 'both';
  isBundle: boolean;
  group: string;
  ports: Port[];
}

/** A side with more pins than this is folded by common prefix; what is still over twice this is cut. */
const MAX_PINS = 20;
const NAME_LENGTH = 36;
const ROW = 17;
const HEADER = 30;
const INSET = 8;
const MARGIN = 10;
/** The length of a pin's arrow. */
const STUB = 26;

function flowOf(ports: Port[], bus?: Bus): Pin['flow'] {
  if (bus?.role) return bus.role === 'manager' ? 'out' : 'in';
  if (ports.every(({ direction }) => direction === 'input')) return 'in';
  return ports.every(({ direction }) => direction === 'output') ? 'out' : 'both';
}

function widthNote(port: Port): string {
  if (port.interface) return ellipsize(port.interface.name, 22);
  if (port.typeReference) return ellipsize(port.typeReference.name, 22);
  if (port.width === null) return ellipsize(port.type.replace(/^(logic|wire|reg)\s*/, ''), 22);
  return port.width > 1 ? String(port.width) : '';
}

function pinOf(module: Module, name: Label, ports: Port[], bus?: Bus): Pin {
  const [first] = ports;
  return {
    name: typeof name === 'string' ? ellipsize(name, NAME_LENGTH) : name,
    note:
      bus?.protocol ??
      (first && ports.length === 1 ? widthNote(first) : figureWords.signals(ports.length)),
    side: sideOf(module, ports, bus),
    flow: flowOf(ports, bus),
    isBundle: bus !== undefined || ports.length > 1,
    group: first?.group ?? '',
    ports,
  };
}

function foldSide(module: Module, pins: Pin[]): Pin[] {
  if (pins.length <= MAX_PINS) return pins;
  const single = new Map(
    pins.flatMap((pin) => (pin.isBundle ? [] : pin.ports.map((port) => [port.name, pin] as const))),
  );
  const replacements = new Map<Pin, Pin[]>();
  for (const { name, members } of nameFamilies(single.keys())) {
    const folded = members.flatMap((member) => single.get(member) ?? []);
    const family = pinOf(
      module,
      name,
      folded.flatMap(({ ports }) => ports),
    );
    folded.forEach((pin, position) =>
      replacements.set(pin, position === 0 ? [{ ...family, side: pin.side }] : []),
    );
  }
  const kept = pins.flatMap((pin) => replacements.get(pin) ?? [pin]);
  const rest = kept.splice(2 * MAX_PINS).flatMap(({ ports }) => ports);
  return rest.length > 0
    ? [...kept, { ...pinOf(module, figureWords.more(rest.length), rest), note: '', group: '' }]
    : kept;
}

function pinsOf(module: Module): Record<Side, Pin[]> {
  const bundles = groupBy(module.ports, ({ name }) => {
    const bus = busOfPort(module, name);
    return bus ? `bus ${module.buses.indexOf(bus)}` : name;
  });
  const pins = [...bundles.values()].map((ports) => {
    const name = ports[0]?.name ?? '';
    const bus = busOfPort(module, name);
    return pinOf(module, bus?.name ?? name, ports, bus);
  });
  const onSide = (side: Side): Pin[] =>
    foldSide(
      module,
      pins.filter((pin) => pin.side === side),
    );
  return { left: onSide('left'), right: onSide('right') };
}

function symbolGraph(module: Module, pins: Pin[]): Graph {
  const edge = (pin: Pin, id: string): GraphEdge => ({
    from: pin.flow === 'out' ? 'module' : id,
    to: pin.flow === 'out' ? id : 'module',
    heads: pin.flow === 'both' ? 'both' : 'forward',
    style: pin.isBundle ? 'bus' : 'plain',
    lines: pin.note ? [pin.note] : [],
  });
  return {
    kind: 'flow',
    title: figureWords.symbolOf(module.name),
    nodes: [
      { id: 'module', shape: 'block', fill: blockClass(module.name, module), lines: [module.name] },
      ...pins.map((pin, position) => ({
        id: `p${position}`,
        shape: 'port' as const,
        fill: 'port' as const,
        lines: [pin.name],
      })),
    ],
    edges: pins.map((pin, position) => edge(pin, `p${position}`)),
  };
}

/** One side's pins, with a gap between groups, and the height that they take. `edge` is the box's side. */
function paintSide(pins: Pin[], side: Side, edge: number): { shapes: Shape[]; bottom: number } {
  const outward = side === 'left' ? -1 : 1;
  const [inside, outside] =
    side === 'left' ? (['start', 'end'] as const) : (['end', 'start'] as const);
  let y = MARGIN + HEADER;
  const shapes = pins.map((pin, position): Shape => {
    y += position > 0 && pins[position - 1]?.group !== pin.group ? ROW * 1.5 : ROW;
    const route = [
      { x: edge + outward * STUB, y },
      { x: edge, y },
    ];
    if (pin.flow === 'out') route.reverse();
    return {
      type: 'group',
      tooltip: pin.ports
        .slice(0, 60)
        .map(({ name }) => name)
        .join('\n'),
      shapes: [
        ...paintArrow(
          route,
          pin.flow === 'both' ? 'both' : 'forward',
          EDGE_STROKES[pin.isBundle ? 'bus' : 'plain'],
        ),
        {
          type: 'text',
          text: pin.name,
          x: edge - outward * INSET,
          y: y + 4,
          size: FONT_SIZES.text + 1,
          anchor: inside,
          bold: pin.isBundle,
        },
        {
          type: 'text',
          text: pin.note,
          x: edge + outward * (STUB + 4),
          y: y + 3.5,
          size: FONT_SIZES.note,
          anchor: outside,
          color: NOTE_INK,
        },
      ],
    };
  });
  return { shapes, bottom: y + ROW };
}

/** A module as a box with its ports, each bus folded into one pin. */
export function symbol(module: Module): Figure {
  const pins = pinsOf(module);
  const widest = (side: Side, part: 'name' | 'note'): number =>
    Math.max(
      0,
      ...pins[side].map((pin) =>
        part === 'name'
          ? textWidth(pin.name, FONT_SIZES.text + 1, pin.isBundle)
          : textWidth(pin.note, FONT_SIZES.note),
      ),
    );
  const title = ellipsize(module.name, 60);
  const width =
    Math.max(
      widest('left', 'name') + widest('right', 'name') + 30,
      textWidth(title, FONT_SIZES.title + 1, true) + 16,
    ) +
    2 * INSET;
  const x = MARGIN + widest('left', 'note') + STUB + 4;
  const left = paintSide(pins.left, 'left', x);
  const right = paintSide(pins.right, 'right', x + width);
  const bottom = Math.max(left.bottom, right.bottom);
  return {
    graph: symbolGraph(module, [...pins.left, ...pins.right]),
    drawing: {
      width: Math.ceil(x + width + STUB + 4 + widest('right', 'note') + MARGIN),
      height: Math.ceil(bottom + MARGIN),
      shapes: [
        {
          type: 'box',
          x,
          y: MARGIN,
          width,
          height: bottom - MARGIN,
          fill: FILLS[blockClass(module.name, module)],
          stroke: OUTLINE,
        },
        {
          type: 'line',
          points: [
            { x, y: MARGIN + HEADER },
            { x: x + width, y: MARGIN + HEADER },
          ],
          stroke: OUTLINE,
        },
        {
          type: 'text',
          text: title,
          x: x + width / 2,
          y: MARGIN + 20,
          size: FONT_SIZES.title + 1,
          bold: true,
          anchor: 'middle',
        },
        ...left.shapes,
        ...right.shapes,
      ],
    },
  };
}

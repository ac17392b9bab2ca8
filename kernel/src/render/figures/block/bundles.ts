import type { Bus } from '../../../../../schemas/design.js';
import { groupBy } from '../../../io/groups.js';
import { sum } from '../../../io/totals.js';
import type { GraphEdge } from '../model/graph.js';
import { summariseNames } from '../model/names.js';
import type { Label } from '../model/words.js';
import type { Link } from './connectivity.js';
import { type Endpoint, isBusEnd, startsTransfers } from './pins.js';

/** A link whose ends are named by the nodes that stand for them. */
export interface PlacedLink {
  from: string;
  to: string;
  link: Link;
}

/** Everything that runs between two nodes, in either direction. */
export type Bundle = GraphEdge & { weight: number };

export interface LabelRoom {
  labelLines: number;
  labelLength: number;
}

const TOOLTIP_NETS = 40;
const BUS_WEIGHT = 20;

/** The bus that a link is part of. Both ends must agree, unless one is the module's own logic or has no source. */
function busOf({ from, to, throughGlue }: Link): Bus | undefined {
  if (from.bus && to.bus) return from.bus.protocol === 'valid/ready' ? to.bus : from.bus;
  return throughGlue ? undefined : (from.bus ?? to.bus);
}

/** 1 when a link runs with its bus's transfers, -1 against them, 0 when that is not known. */
function transferDirection({ from, to }: Link): number {
  const starts = (end: Endpoint): number => {
    if (!isBusEnd(end)) return 0;
    return startsTransfers(end) ? 1 : -1;
  };
  return Math.sign(starts(from) - starts(to));
}

function labelLines(nets: string[], buses: Bus[], room: LabelRoom): Label[] {
  const protocols = [...new Set(buses.map(({ protocol }) => protocol))].filter(
    (name) => name !== 'valid/ready',
  );
  if (protocols.length > 0) return protocols.slice(0, room.labelLines);
  return summariseNames(nets, room.labelLines, room.labelLength);
}

function bundle(placed: PlacedLink[], room: LabelRoom): Bundle {
  const { from: one, to: other } = placed[0] ?? { from: '', to: '' };
  const sign = ({ from }: PlacedLink): number => (from === one ? 1 : -1);
  const candidates = placed.filter(({ link }) => busOf(link));
  // One wire of a bus, such as a lone ready, is not the bus.
  const onBus = candidates.filter(
    ({ link }) =>
      candidates.length > 1 || (link.from.bus && link.to.bus) || busOf(link)?.ports.length === 1,
  );
  const transfers = new Set(
    onBus.map((each) => sign(each) * transferDirection(each.link)).filter(Boolean),
  );
  const flows = placed.filter(({ link }) => link.directed).map(sign);

  // A bus points from its manager to its subordinate, although its responses run back.
  const directions = transfers.size > 0 ? [...transfers] : flows;
  const isReversed = sum(directions) < 0;
  const nets = [...new Set(placed.map(({ link }) => link.net))];
  const buses = onBus.flatMap(({ link }) => busOf(link) ?? []);
  const isGlue = placed.every(({ link }) => link.throughGlue);
  const touchesPort = placed.some(
    ({ link }) => link.from.kind === 'port' || link.to.kind === 'port',
  );
  return {
    weight: nets.length * (isGlue ? 0.3 : 1) + (buses.length > 0 ? BUS_WEIGHT : 0),
    from: isReversed ? other : one,
    to: isReversed ? one : other,
    heads: (['none', 'forward', 'both'] as const)[new Set(directions).size] ?? 'both',
    style: isGlue ? 'secondary' : transfers.size > 0 ? 'bus' : 'plain',
    // A port's box already says what its line carries.
    lines: touchesPort ? [] : labelLines(nets, buses, room),
    tooltip: [...nets.slice(0, TOOLTIP_NETS), ...(nets.length > TOOLTIP_NETS ? ['…'] : [])].join(
      '\n',
    ),
  };
}

export function bundleLinks(links: PlacedLink[], room: LabelRoom): Bundle[] {
  const pairs = groupBy(
    links.filter(({ from, to }) => from !== to),
    ({ from, to }) => [from, to].sort().join(' '),
  );
  return [...pairs.values()].map((placed) => bundle(placed, room));
}

/** The `limit` heaviest bundles, and besides them each node's heaviest, so that none looks unconnected. */
export function heaviestBundles(bundles: Bundle[], limit: number): Bundle[] {
  const ranked = bundles.toSorted((left, right) => right.weight - left.weight);
  const kept = new Set<Bundle>();
  const reached = new Set<string>();
  for (const candidate of ranked) {
    const { from, to } = candidate;
    if (!reached.has(from) || !reached.has(to)) kept.add(candidate);
    reached.add(from).add(to);
  }
  for (const candidate of ranked) if (kept.size < limit) kept.add(candidate);
  return bundles.filter((candidate) => kept.has(candidate));
}

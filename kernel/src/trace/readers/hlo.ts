/** XLA's HLO text: its collectives, and how often one run of the module reaches each. */
import { HLO_COLLECTIVES } from '../../../../schemas/job-tables.js';
import type { Source, TraceReader } from './reader.js';
import { lineBatches } from './text.js';

const COMPUTATION = /^(ENTRY )?%?([\w.-]+) .*\{\s*$|^(ENTRY )?%?([\w.-]+) ?\{\s*$/;
const INSTRUCTION = /^\s+(?:ROOT )?%?([\w.-]+) = (.*?) ([a-z][a-z-]*)\((.*)$/;
const COLLECTIVE =
  /^(all-reduce|all-gather|reduce-scatter|all-to-all|collective-permute)(-start)?$/;
const CALLEES =
  /\b(body|condition|calls|to_apply|true_computation|false_computation|branch_computations)=(\{[^}]*\}|%?[\w.-]+)/g;
const TRIP_COUNT = /known_trip_count\\?"?[:=]\{\\?"?n\\?"?[:=]\\?"?(\d+)/;

interface Reach {
  calls: number;
  doubt: string | null;
}

interface Computation {
  isEntry: boolean;
  callees: (Reach & { name: string })[];
  collectives: {
    name: string;
    operation: string;
    bytes: number | null;
    group_size: number | null;
  }[];
}

/** Of an array or of all the arrays in a tuple. */
function shapeBytes(shape: string): number {
  let bytes = 0;
  for (const [, bits = '8', sizes = ''] of shape.matchAll(
    /\b(?:pred|[a-z]+(\d+)\w*)\[([^\]]*)\]/g,
  )) {
    const elements = (sizes.match(/\d+/g) ?? []).reduce((all, size) => all * Number(size), 1);
    bytes += Math.ceil((elements * Number(bits)) / 8);
  }
  return bytes;
}

/** Groups are written as lists, as an iota, or as axes of a mesh. */
function groupSize(attributes: string): number | null {
  const [, listed] = /replica_groups=\{\{([\d,]+)\}/.exec(attributes) ?? [];
  if (listed) return listed.split(',').length;
  const [, iota] = /replica_groups=\[\d+,(\d+)\]<=/.exec(attributes) ?? [];
  if (iota) return Number(iota);
  const [, mesh, axes] = /replica_groups=mesh\[([^\]]*)\][^{]*\{([^}]*)\}/.exec(attributes) ?? [];
  if (!mesh || !axes || axes.includes(':')) return null;
  return [...mesh.matchAll(/('[^']*')=(\d+)/g)]
    .filter(([, axis]) => axes.includes(axis!))
    .reduce((all, [, , size]) => all * Number(size), 1);
}

function inputBytes(rest: string, shapes: ReadonlyMap<string, string>): number | null {
  const [operands = ''] = rest.split(/\)(?:, [a-z_]+=|\s*$)/, 1);
  if (operands.includes('[')) return shapeBytes(operands);
  const found = operands
    .replace(/\/\*.*?\*\/|[%\s]/g, '')
    .split(',')
    .map((name) => shapes.get(name));
  return found.includes(undefined) ? null : shapeBytes(found.join());
}

function calleesOf(opcode: string, rest: string): Computation['callees'] {
  if (/-(done|update)$/.test(opcode)) return [];
  return [...rest.matchAll(CALLEES)].flatMap(([, role, names = '']) => {
    const reach: Reach = { calls: 1, doubt: opcode === 'conditional' ? 'in a branch' : null };
    if (opcode === 'while') {
      const trips = TRIP_COUNT.exec(rest)?.[1];
      if (trips === undefined) reach.doubt = 'unknown trip count';
      else reach.calls = Number(trips) + (role === 'condition' ? 1 : 0);
    }
    return (names.match(/[\w.-]+/g) ?? []).map((name) => ({ name, ...reach }));
  });
}

async function readComputations(source: Source): Promise<Map<string, Computation>> {
  const computations = new Map<string, Computation>();
  const shapes = new Map<string, string>();
  let current: Computation | undefined;
  for await (const lines of lineBatches(source)) {
    for (const line of lines) {
      const [, entry, signed, isEntry = entry, opened = signed] = COMPUTATION.exec(line) ?? [];
      if (opened) {
        current = { isEntry: isEntry !== undefined, callees: [], collectives: [] };
        computations.set(opened, current);
        shapes.clear();
      }
      const [, name, shape = '', opcode = '', rest = ''] = INSTRUCTION.exec(line) ?? [];
      if (!name || !current) continue;
      shapes.set(name, shape);
      current.callees.push(...calleesOf(opcode, rest));
      const [, operation, isStart] = COLLECTIVE.exec(opcode) ?? [];
      if (!operation) continue;
      let bytes = inputBytes(rest, shapes);
      // The result of a start holds its operands too.
      if (operation === 'all-gather')
        bytes = isStart ? bytes && shapeBytes(shape) - bytes : shapeBytes(shape);
      current.collectives.push({
        name,
        operation: operation.replaceAll('-', '_'),
        bytes,
        group_size: groupSize(rest),
      });
    }
  }
  return computations;
}

/** Callers come before their callees in the order used here, so each is visited once. */
function reachOf(
  computations: ReadonlyMap<string, Computation>,
  hasEntry: boolean,
): Map<string, Reach> {
  const callers = new Map<string, number>();
  for (const { callees } of computations.values())
    for (const { name } of callees) callers.set(name, (callers.get(name) ?? 0) + 1);
  const ready = [...computations.keys()].filter((name) => !callers.has(name));
  const reach = new Map<string, Reach>();
  for (const name of ready) {
    const calls = !hasEntry || computations.get(name)!.isEntry ? 1 : 0;
    reach.set(name, { calls, doubt: hasEntry ? null : 'no ENTRY' });
  }
  for (const caller of ready) {
    const outer = reach.get(caller)!;
    for (const { name, calls, doubt } of computations.get(caller)?.callees ?? []) {
      const known = reach.get(name) ?? { calls: 0, doubt: null };
      known.calls += outer.calls * calls;
      if (outer.calls > 0) known.doubt ??= outer.doubt ?? doubt;
      reach.set(name, known);
      callers.set(name, callers.get(name)! - 1);
      if (callers.get(name) === 0) ready.push(name);
    }
  }
  return reach;
}

export const hloReader: TraceReader = {
  format: 'hlo',
  description: "XLA's HLO text",
  revision: 1,
  detect: ({ text }) => /^\s*HloModule /.test(text),

  async read(source, part) {
    const table = part.table(HLO_COLLECTIVES);
    const computations = await readComputations(source);
    const hasEntry = [...computations.values()].some(({ isEntry }) => isEntry);
    const reach = reachOf(computations, hasEntry);
    for (const [computation, { collectives }] of computations) {
      const reached = reach.get(computation);
      if (!reached?.calls) continue;
      for (const collective of collectives) table.add({ computation, ...collective, ...reached });
    }
    if (!hasEntry) {
      const message =
        'The dump has no ENTRY, so it was cut short. Dump it again for counts by step.';
      part.report('warning', 'hlo-no-entry', message);
    }
    part.describe({ labels: { module: /HloModule ([\w.-]*)/.exec(source.head.text)![1]! } });
  },
};

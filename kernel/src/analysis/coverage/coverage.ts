import {
  type Coverage,
  COVERAGE_SCHEMA_VERSION,
  type MachineCoverage,
} from '../../../../schemas/coverage.js';
import type { Design, Fsm, Module } from '../../../../schemas/design.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { Context } from '../../io/context.js';
import { UsageError, UserError } from '../../io/errors.js';
import { sum } from '../../io/totals.js';
import { compareText, count } from '../../io/words.js';
import { openSource } from '../../trace/readers/source.js';
import { type PlannedPart, planStore } from '../../trace/store/plan.js';
import { parseClockedVcd } from '../../trace/waveform/clock.js';
import { locateMachines } from './locate.js';
import { Probe, Tally } from './probe.js';

export interface CoverageOptions {
  /** For registers whose own clock is not in the waveform. */
  clock?: string;
}

type Edge = { from: string; to: string };

function edgeKey({ from, to }: Edge): string {
  return `${from} ${to}`;
}

/** An edge from a state to itself is left out: a waveform cannot tell it from staying. */
function chartEdges(fsm: Fsm): Map<string, Edge> {
  const moves = fsm.transitions.filter(({ from, to }) => from !== to);
  return new Map(moves.map(({ from, to }) => [edgeKey({ from, to }), { from, to }]));
}

function summarize(
  module: Module,
  { fsm, states, signals, resetCycles, unknownCycles }: Tally,
): MachineCoverage {
  const order = new Map(fsm.states.map(({ name }, index) => [name, index]));
  const compare = (left: string, right: string): number =>
    (order.get(left) ?? order.size) - (order.get(right) ?? order.size) || compareText(left, right);
  const seen = states
    .flatMap(({ name, next }) =>
      [...next].map(([to, transition]) => ({ from: name, to: to.name, ...transition })),
    )
    .sort((left, right) => compare(left.from, right.from) || compare(left.to, right.to));
  const cycles = new Map(fsm.states.map(({ name }) => [name, 0]));
  for (const state of states.filter((each) => each.cycles > 0))
    cycles.set(state.name, state.cycles);
  const edges = chartEdges(fsm);
  const taken = new Set(seen.map(edgeKey));
  return {
    module: module.name,
    register: fsm.register,
    signals: [...signals],
    cycles: Object.fromEntries(cycles),
    resetCycles,
    unknownCycles,
    transitions: seen.map(({ from, to, count: times }) => ({ from, to, count: times })),
    neverEntered: [...order.keys()].filter(
      (name) => cycles.get(name) === 0 && !seen.some(({ to }) => to === name),
    ),
    neverTaken: [...edges.values()].filter((edge) => !taken.has(edgeKey(edge))),
    notInChart: seen.filter((edge) => edge.from !== edge.to && !edges.has(edgeKey(edge))),
    fsm,
  };
}

function diagnosticsOf({
  module,
  register,
  fsm,
  notInChart,
  cycles,
}: MachineCoverage): Diagnostic[] {
  const at = (severity: Diagnostic['severity'], code: string, message: string): Diagnostic => {
    return {
      severity,
      code,
      file: fsm.file,
      line: fsm.line,
      message: `${module}.${register}: ${message}`,
    };
  };
  const diagnostics: Diagnostic[] = [];
  const unencoded = fsm.states.filter(({ value }) => value === null).map(({ name }) => name);
  if (unencoded.length > 0) {
    diagnostics.push(
      at(
        'warning',
        'state-encoding-unknown',
        `the encoding of ${unencoded.join(', ')} is not known, so they are not recognised.`,
      ),
    );
  }
  if (sum(Object.values(cycles)) === 0) {
    diagnostics.push(
      at('warning', 'machine-never-ran', 'its clock never sampled a known state outside reset.'),
    );
  }
  const [first] = notInChart;
  if (!first) return diagnostics;
  const isPartial = fsm.unresolved.length > 0 || unencoded.length > 0;
  const message =
    `${count(notInChart.length, 'transition')} seen that the chart lacks, such as ${first.from} to ${first.to} at time ${first.time}. ` +
    (isPartial
      ? 'The chart is known to be partial.'
      : 'Check that the waveform comes from these sources, with these parameters.');
  return [...diagnostics, at(isPartial ? 'warning' : 'error', 'transition-not-in-chart', message)];
}

/** Streams one waveform past the probes of the machines that it holds. */
async function tallyWaveform(
  design: Design,
  { file, bytes }: PlannedPart,
  tallies: Map<Fsm, Tally>,
  options: CoverageOptions,
  context: Context,
): Promise<Diagnostic[]> {
  const warnings: [code: string, message: string][] = [];
  const source = await openSource(file, (done) => {
    context.signal.throwIfAborted();
    context.progress({ label: `Reading ${file.path}`, done, total: bytes });
  });
  const { damage } = await parseClockedVcd(source, options.clock, (header, mainClock) => {
    const probes = locateMachines(design, header).flatMap((site) => {
      const ownClock = site.fsm.clock === null ? undefined : site.find(site.fsm.clock);
      const clock = ownClock ?? mainClock;
      if (!ownClock && options.clock === undefined) {
        const instead = clock ? `it is sampled on ${clock.path}` : 'it is left out';
        warnings.push([
          'clock-not-dumped',
          `The clock of ${site.register.path} is not in the waveform, so ${instead}. Give one with --clock.`,
        ]);
      }
      if (!clock) return [];
      if (!tallies.has(site.fsm)) tallies.set(site.fsm, new Tally(site.fsm));
      return new Probe(site, clock, tallies.get(site.fsm)!);
    });
    return { step: (step) => probes.forEach((probe) => probe.step(step)) };
  });
  return [...warnings, ...damage.map((message) => ['damaged-waveform', message] as const)].map(
    ([code, message]) => {
      return { severity: 'warning', code, file: file.path, line: null, message };
    },
  );
}

/** Lays waveforms on a design's state charts. Several waveforms, as of a regression, add up. */
export async function stateCoverage(
  design: Design,
  paths: readonly string[],
  options: CoverageOptions,
  context: Context,
): Promise<Coverage> {
  if (paths.length === 0) throw new UsageError('No waveform is given. Give a VCD with --trace.');
  const waveforms = (await planStore(paths, {}, context)).parts.filter(
    ({ format }) => format === 'vcd',
  );
  if (waveforms.length === 0)
    throw new UserError(`${paths.join(', ')}: not a waveform. Give a VCD with --trace.`);
  const all = design.modules.flatMap((module) => module.fsms.map((fsm) => ({ module, fsm })));
  if (all.length === 0)
    throw new UserError('The design has no state machine. Check that these are the right sources.');

  const tallies = new Map<Fsm, Tally>();
  const diagnostics: Diagnostic[] = [];
  for (const waveform of waveforms)
    diagnostics.push(...(await tallyWaveform(design, waveform, tallies, options, context)));
  const machines = all.flatMap(({ module, fsm }) =>
    tallies.has(fsm) ? summarize(module, tallies.get(fsm)!) : [],
  );
  if (machines.length === 0) {
    throw new UserError(
      `${paths.join(', ')}: holds no state register of this design, such as ${all[0]?.module.name}.${all[0]?.fsm.register}, with a clock. Dump the design's scopes, and check that it is the same design.`,
    );
  }
  const total = (of: (machine: MachineCoverage) => number): number => sum(machines.map(of));
  const states = total(({ fsm }) => fsm.states.length);
  const edges = total(({ fsm }) => chartEdges(fsm).size);
  return {
    schemaVersion: COVERAGE_SCHEMA_VERSION,
    waveforms: waveforms.map(({ file }) => file.path),
    totals: {
      states,
      statesEntered: states - total(({ neverEntered }) => neverEntered.length),
      edges,
      edgesTaken: edges - total(({ neverTaken }) => neverTaken.length),
      notInChart: total(({ notInChart }) => notInChart.length),
    },
    machines,
    notFound: all
      .filter(({ fsm }) => !tallies.has(fsm))
      .map(({ module, fsm }) => ({ module: module.name, register: fsm.register })),
    diagnostics: [...diagnostics, ...machines.flatMap(diagnosticsOf)],
  };
}

import type { Fsm } from '../../../../schemas/design.js';
import { LIMITS } from '../../io/limits.js';
import type { Cycles } from '../../trace/time.js';
import type { Variable } from '../../trace/waveform/header.js';
import { type Level, levelToInteger } from '../../trace/waveform/levels.js';
import type { Step } from '../../trace/waveform/step.js';
import type { Site } from './locate.js';

export interface SeenTransition {
  count: number;
  signal: string;
  time: Cycles;
}

export interface SeenState {
  name: string;
  cycles: number;
  next: Map<SeenState, SeenTransition>;
}

/** What all instances of one machine did. */
export class Tally {
  readonly signals = new Set<string>();
  resetCycles = 0;
  unknownCycles = 0;
  private readonly byValue = new Map<Level, SeenState>();
  private readonly names: Map<string | null, string>;

  constructor(readonly fsm: Fsm) {
    this.names = new Map(fsm.states.toReversed().map(({ value, name }) => [value, name]));
  }

  get states(): SeenState[] {
    return [...this.byValue.values()];
  }

  /** Undefined for a value with x or z. */
  stateOf(level: Level, width: number): SeenState | undefined {
    const key = typeof level === 'number' ? level : levelToInteger(level)?.toString();
    if (key === undefined) return undefined;
    const seen = this.byValue.get(key);
    if (seen) return seen;
    const name =
      this.names.get(String(key)) ?? this.names.get(String(BigInt.asIntN(width, BigInt(key))));
    if (name === undefined && this.byValue.size >= this.names.size + LIMITS.strayStates)
      return undefined;
    const state = { name: name ?? String(key), cycles: 0, next: new Map() };
    this.byValue.set(key, state);
    return state;
  }
}

/** Samples one register as its own flip-flops do: at its clock's edge, outside reset. */
export class Probe {
  private readonly edge: 'rising' | 'falling' | 'both';
  private readonly resets: { net: number; asserted: number; isAsynchronous: boolean }[];
  private previous: SeenState | undefined;
  private previousEdge: Cycles = 0;

  constructor(
    private readonly site: Site,
    private readonly clock: Variable,
    private readonly tally: Tally,
  ) {
    const { module, fsm, register } = site;
    this.edge = module.clocks.find(({ name }) => name === fsm.clock)?.edge ?? 'rising';
    this.resets = module.resets
      .filter(({ clock }) => fsm.reset !== null && (clock === null || clock === fsm.clock))
      .flatMap(({ name, polarity, asynchronous }) => {
        const net = site.find(name)?.net;
        return net === undefined
          ? []
          : { net, asserted: Number(polarity === 'high'), isAsynchronous: asynchronous };
      });
    tally.signals.add(register.path);
  }

  private sample({ before, time }: Step): void {
    const { tally, previous } = this;
    const { net, width, path } = this.site.register;
    const state = tally.stateOf(before[net]!, width);
    if (previous && state) {
      const transition = previous.next.get(state);
      if (transition) transition.count++;
      else previous.next.set(state, { count: 1, signal: path, time: this.previousEdge });
    }
    const isReset = this.resets.some((reset) => before[reset.net] === reset.asserted);
    if (isReset) tally.resetCycles++;
    else if (state) state.cycles++;
    else tally.unknownCycles++;
    this.previous = isReset ? undefined : state;
    this.previousEdge = time;
  }

  step(step: Step): void {
    const { edge, clock } = this;
    if (
      (edge !== 'falling' && step.rises(clock.net)) ||
      (edge !== 'rising' && step.falls(clock.net))
    )
      this.sample(step);
    // As under $dumpoff: what the register does meanwhile is not in the file.
    if (typeof step.after[clock.net] === 'string') this.previous = undefined;
    for (const { net, asserted, isAsynchronous } of this.resets) {
      if (isAsynchronous && step.after[net] === asserted) this.previous = undefined;
    }
  }
}

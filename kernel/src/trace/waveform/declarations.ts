import { TimeUnit } from '../../../../schemas/store.js';
import { LIMITS, limitText } from '../../io/limits.js';
import { Codes } from './codes.js';
import { depthOf, type Variable, type WaveformHeader } from './header.js';
import type { SplitVector } from './split-vectors.js';

/** Migen writes no `$enddefinitions`, and goes straight on to the values. */
const LAST_KEYWORDS = ['$enddefinitions', '$dumpvars'];
const RANGE = /\[-?\d+:-?\d+\]$/;

/** What is wrong at the current place in the file. */
export class VcdError extends Error {
  constructor(
    message: string,
    readonly fix = 'Dump the waveform again',
  ) {
    super(message);
  }
}

/** Single bits of one name, declared in a row with indices that count up or down. */
interface BitRun {
  name: string;
  first: Variable;
  lastIndex: number;
  nets: number[];
}

/** Reads the words of a VCD up to `$enddefinitions`. */
export class Declarations {
  readonly header: WaveformHeader = { variables: [], nets: [], timescale: null, notes: {} };
  readonly codes = new Codes();
  readonly splitVectors: SplitVector[] = [];
  isComplete = false;
  private readonly scopes: string[] = [];
  private readonly netsByPath = new Map<string, number>();
  private readonly netsByBits = new Map<string, number>();
  private run: BitRun | undefined;
  private command: string | undefined;
  private words: string[] = [];

  take(word: string): void {
    if (this.command === undefined) {
      // Some tools put a line of their own, or a byte-order mark, before the first keyword.
      this.command = /^(?:\ufeff)?(\$\w+)$/.exec(word)?.[1];
      if (LAST_KEYWORDS.includes(word)) this.complete();
    } else if (word === '$end') {
      this.apply(this.command, this.words);
      this.command = undefined;
      this.words = [];
    } else if (this.words.push(word) > LIMITS.vcdKeywordWords)
      throw new VcdError(`${this.command} has no $end`);
  }

  private complete(): void {
    this.endRun();
    this.netsByPath.clear();
    this.isComplete = true;
  }

  private apply(command: string, words: string[]): void {
    if (command === '$var') this.declare(words);
    else if (command === '$scope') this.enter(words[1]?.replace(/^\\/, '') ?? '');
    else if (command === '$upscope') this.scopes.pop();
    else if (command === '$timescale') this.setTimescale(words.join(''));
    else if (['$version', '$date', '$comment'].includes(command)) {
      this.header.notes[command.slice(1)] ??= words.join(' ').slice(0, 200);
    }
  }

  private enter(name: string): void {
    const outer = this.scopes.at(-1);
    if (this.scopes.push(outer ? `${outer}.${name}` : name) > LIMITS.vcdScopeDepth) {
      throw new VcdError(
        `scopes nest deeper than the limit of ${limitText('vcdScopeDepth')}`,
        'Give $dumpvars a depth',
      );
    }
  }

  private setTimescale(text: string): void {
    const [, factor, name] = /^([1-9]\d{0,8})(?:\.0+)?([munpf]?s)$/.exec(text.toLowerCase()) ?? [];
    const unit = TimeUnit.safeParse(name).data;
    if (!unit) throw new VcdError(`"${text.slice(0, 40)}" is not a timescale such as 1ns`);
    this.header.timescale = { factor: Number(factor), unit };
  }

  private declare([kind = '', size = '', code = '', ...reference]: string[]): void {
    if (kind === 'port' && /^<\d+$/.test(code)) {
      throw new VcdError(
        'this is the extended VCD of $dumpports, which pccx does not read',
        'Dump the waveform with $dumpvars',
      );
    }
    if (!/^\d{1,9}$/.test(size) || reference.length === 0) {
      throw new VcdError('a $var needs a type, a width, a code and a name');
    }
    const net = this.codes.declare(code, this.header.nets.length);
    const written = reference.join('').replace(/^\\/, '');
    const variable = this.add(written, this.scopes.at(-1) ?? '', kind, Number(size), net);
    // An index that is a word of its own selects a bit. Joined to the name, it is of an array.
    const index = size === '1' && reference.length > 1 && /^\[(-?\d+)\]$/.exec(reference.at(-1)!);
    if (index) this.extendRun(written.slice(0, -index[0].length), Number(index[1]), variable);
  }

  /** A path names one net. A later one of the same name keeps its range, or else gets a number. */
  private add(written: string, scope: string, kind: string, width: number, net: number): Variable {
    const { variables, nets } = this.header;
    const prefix = scope ? `${scope}.` : '';
    let name = written.endsWith(']') ? written.replace(RANGE, '') : written;
    let path = prefix + name;
    let owner = this.netsByPath.get(path);
    if (owner !== undefined && owner !== net) {
      const isFree = (this.netsByPath.get(prefix + written) ?? net) === net;
      name = isFree ? written : `${written}#${net}`;
      path = prefix + name;
      owner = this.netsByPath.get(path);
    }
    const variable = { path, scope, name, kind, width, net };
    // Two calls of $dumpvars declare twice what both reach.
    if (owner !== undefined) return variable;
    this.netsByPath.set(path, net);
    if (!nets[net] || depthOf(variable) < depthOf(nets[net])) nets[net] = variable;
    if (variables.push(variable) > LIMITS.vcdVariables) {
      throw new VcdError(
        `there are more variables than the limit of ${limitText('vcdVariables')}`,
        'Give $dumpvars a depth or a scope',
      );
    }
    return variable;
  }

  private extendRun(name: string, index: number, variable: Variable): void {
    const { run } = this;
    const isOfRun = run?.name === name && run.first.scope === variable.scope;
    if (isOfRun && Math.abs(index - run.lastIndex) === 1) {
      run.lastIndex = index;
      run.nets.push(variable.net);
      return;
    }
    this.endRun();
    this.run = { name, first: variable, lastIndex: index, nets: [variable.net] };
  }

  /** Declares the vector that the bits make up. Through ports, the same bits are the same net. */
  private endRun(): void {
    if (!this.run || this.run.nets.length < 2 || this.run.nets.length > LIMITS.vcdJoinedBits)
      return;
    const { name, first, nets: bits } = this.run;
    const net = this.netsByBits.get(bits.join()) ?? this.header.nets.length;
    if (net === this.header.nets.length) this.splitVectors.push({ net, bits });
    this.netsByBits.set(bits.join(), net);
    this.add(name, first.scope, first.kind, bits.length, net);
  }
}

import { TimeUnit } from '../../../../schemas/store.js';
import { depthOf, type WaveformHeader } from './header.js';

const MOST_VARIABLES = 2_000_000;
const MOST_WORDS = 100_000;
const DEEPEST_SCOPE = 1000;

/** What is wrong at the current place in the file. */
export class VcdError extends Error {}

/** Reads the words of a VCD up to `$enddefinitions`. */
export class Declarations {
  readonly header: WaveformHeader = { variables: [], nets: [], timescale: null, notes: {} };
  readonly netsByCode = new Map<string, number>();
  isComplete = false;
  private readonly scopes: string[] = [];
  private command: string | undefined;
  private words: string[] = [];

  take(word: string): void {
    if (this.command === undefined) {
      // Some tools put a line of their own, or a byte-order mark, before the first keyword.
      this.command = /^(?:\ufeff)?(\$\w+)$/.exec(word)?.[1];
    } else if (word === '$end') {
      this.apply(this.command, this.words);
      [this.command, this.words] = [undefined, []];
    } else if (this.words.push(word) > MOST_WORDS)
      throw new VcdError(`${this.command} has no $end`);
  }

  private apply(command: string, words: string[]): void {
    if (command === '$var') this.declare(words);
    else if (command === '$scope') this.enter(words[1] ?? '');
    else if (command === '$upscope') this.scopes.pop();
    else if (command === '$timescale') this.setTimescale(words.join(''));
    else if (command === '$enddefinitions') this.isComplete = true;
    else if (['$version', '$date', '$comment'].includes(command)) {
      this.header.notes[command.slice(1)] ??= words.join(' ').slice(0, 200);
    }
  }

  private enter(name: string): void {
    const outer = this.scopes.at(-1);
    if (this.scopes.push(outer ? `${outer}.${name}` : name) > DEEPEST_SCOPE) {
      throw new VcdError('scopes nest deeper than the limit of 1,000');
    }
  }

  private setTimescale(text: string): void {
    const [, factor, name] = /^([1-9]\d{0,8})(?:\.0+)?([munpf]?s)$/.exec(text.toLowerCase()) ?? [];
    const unit = TimeUnit.safeParse(name).data;
    if (!unit) throw new VcdError(`"${text.slice(0, 40)}" is not a timescale such as 1ns`);
    this.header.timescale = { factor: Number(factor), unit };
  }

  private declare([kind = '', size = '', code = '', ...reference]: string[]): void {
    if (!/^\d{1,9}$/.test(size) || reference.length === 0) {
      throw new VcdError('a $var needs a type, a width, a code and a name');
    }
    const { variables, nets } = this.header;
    const name = reference.join('').replace(/^\\|\[-?\d+:-?\d+\]$/g, '');
    const scope = this.scopes.at(-1) ?? '';
    const net = this.netsByCode.get(code) ?? nets.length;
    const variable = {
      path: scope ? `${scope}.${name}` : name,
      scope,
      name,
      kind,
      width: Number(size),
      net,
    };
    this.netsByCode.set(code, net);
    if (!nets[net] || depthOf(variable) < depthOf(nets[net])) nets[net] = variable;
    if (variables.push(variable) > MOST_VARIABLES) {
      throw new VcdError('there are more variables than the limit of 2,000,000');
    }
  }
}

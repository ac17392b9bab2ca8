import type { Diagnostic, Severity } from '../../../../schemas/diagnostic.js';
import { matchAt } from '../../io/words.js';
import { LIMITS } from '../limits.js';
import {
  LimitReached,
  type Macro,
  readDefinition,
  readMacroArguments,
  STRING,
  substitute,
} from './macros.js';
import { MappedText, type Origin, type Source } from './source-map.js';

export interface PreprocessorHost {
  findInclude(name: string, from: Source): Source | undefined;
  /** A macro that another file of the design defines, for a file that does not include it. */
  findMacro(name: string, from: Source): Macro | undefined;
}

export interface Preprocessed {
  /** Without comments and directives. Macros that are not defined stay as they were written. */
  output: MappedText;
  /** The macros at the end of the file. */
  macros: Map<string, Macro>;
  /** The macros that the file itself defines, apart from its includes. */
  ownMacros: Map<string, Macro>;
  diagnostics: Diagnostic[];
}

/** Text being read: a file, or a macro's expansion with the place of the outermost call. */
interface Frame {
  text: string;
  source: Source;
  call?: number;
  /** How many macros it is nested in. */
  depth: number;
}

interface Conditional {
  isTaken: boolean;
  isActive: boolean;
  origin: Origin;
}

const PIECE = String.raw`//[^\n]*(?:\s*//[^\n]*){0,50}|/\*[^]*?(?:\*/|$)|${STRING}|\\[!-~]+|\x60[A-Za-z_][\w$]*`;
const WHOLE_LINE =
  /^(timescale|default_nettype|line|pragma|begin_keywords|unconnected_drive|default_decay_time|default_trireg_strength|uselib)$/;
const NO_ARGUMENTS =
  /^(resetall|(end)?celldefine|end_keywords|nounconnected_drive|delay_mode_\w+|(end)?protect|(no)?suppress_faults|(en|dis)able_portfaults)$/;
const ENCRYPTED = /^(?:pragma\s+protect\s+begin_protected|protected(?:128)?\b)/;
const PLAIN_NUMBER = /^(\d+|\d*'s?[bodh][\da-f_]+)$/i;

type Definition = ReturnType<typeof readDefinition>;
const definitions = new WeakMap<Source, Map<number, Definition>>();

/** A header of macros is included by hundreds of files, but its definitions are read once. */
function definitionAt({ text, source, call }: Frame, offset: number): Definition {
  if (call !== undefined) return readDefinition(text, offset);
  const known = definitions.get(source) ?? new Map<number, Definition>();
  if (!known.has(offset)) definitions.set(source, known.set(offset, readDefinition(text, offset)));
  return known.get(offset)!;
}

class Preprocessor implements Preprocessed {
  output = new MappedText();
  readonly ownMacros = new Map<string, Macro>();
  readonly diagnostics: Diagnostic[] = [];
  private readonly conditionals: Conditional[] = [];
  private readonly piece = new RegExp(PIECE, 'g');
  private readonly reported = new Set<string>();
  /** Macros that turned out to be recursive; they are not expanded again. */
  private readonly recursive = new Set<string>();
  private readonly entered: Source[] = [];
  private work = 0;
  /** How far the file itself has been read. */
  private reached = 0;

  constructor(
    private readonly root: Source,
    readonly macros: Map<string, Macro>,
    private readonly host: PreprocessorHost,
  ) {}

  run(): void {
    try {
      this.scan({ text: this.root.text, source: this.root, depth: 0 });
      for (const { origin } of this.conditionals) {
        this.report('error', 'syntax', origin, 'This conditional has no `endif. Add one.');
      }
    } catch (error) {
      if (!(error instanceof LimitReached || error instanceof RangeError)) throw error;
      const limit = `${LIMITS.expandedCharacters / 2 ** 20} MiB`;
      const message = `Macros and includes expand to more than the limit of ${limit}, so the file is left out. Look for one that repeats itself.`;
      this.report(
        'error',
        'limit',
        { source: this.root, offset: this.reached, isExpanded: false },
        message,
      );
      this.output = new MappedText();
    }
  }

  private get isActive(): boolean {
    return this.conditionals.at(-1)?.isActive ?? true;
  }

  private report(severity: Severity, code: string, origin: Origin, message: string): void {
    if (this.reported.has(message)) return;
    this.reported.add(message);
    this.diagnostics.push(origin.source.diagnostic(severity, code, origin.offset, message));
  }

  private originOf({ source, call }: Frame, offset: number): Origin {
    return { source, offset: call ?? offset, isExpanded: call !== undefined };
  }

  private emit(frame: Frame, start: number, end: number): void {
    if (this.isActive)
      this.output.append(frame.text.slice(start, end), this.originOf(frame, start));
  }

  private scan(frame: Frame): void {
    const { text } = frame;
    this.work += text.length + LIMITS.expansionCost;
    if (this.work > LIMITS.expandedCharacters) throw new LimitReached();
    let copied = 0;
    let position = 0;
    for (let match; (match = matchAt(this.piece, text, position));) {
      const [piece] = match;
      position = match.index + piece.length;
      if (piece[0] === '"' || piece[0] === '\\') continue;
      this.emit(frame, copied, match.index);
      const origin = this.originOf(frame, match.index);
      if (origin.source === this.root) this.reached = origin.offset;
      if (piece[0] === '`') position = this.directive(frame, piece.slice(1), origin, position);
      else if (piece[1] === '*') {
        if (this.isActive) this.output.append(piece.includes('\n') ? '\n' : ' ', origin);
        if (!piece.endsWith('*/')) {
          this.report('error', 'syntax', origin, 'This comment is never closed. Add "*/".');
        }
      }
      copied = position;
    }
    this.emit(frame, copied, text.length);
  }

  /** Acts on a directive or macro whose name ends at `after`, and gives the offset to go on from. */
  private directive(frame: Frame, name: string, origin: Origin, after: number): number {
    const { text } = frame;
    if (/^(ifdef|ifndef|elsif|else|endif)$/.test(name)) {
      return this.conditional(text, name, origin, after);
    }
    if (name === 'define' || name === 'undef') {
      const [spelled = '', macroName] = matchAt(/[ \t]*([\w$]*)/y, text, after) ?? [];
      const end = after + spelled.length;
      const definition = name === 'define' ? definitionAt(frame, end) : undefined;
      if (this.isActive && macroName) {
        for (const macros of frame.source === this.root
          ? [this.macros, this.ownMacros]
          : [this.macros]) {
          if (definition) macros.set(macroName, definition.macro);
          else macros.delete(macroName);
        }
      }
      return definition?.end ?? end;
    }
    if (!this.isActive || NO_ARGUMENTS.test(name)) return after;
    if (name === 'include') return this.include(frame, origin, after);
    if (name.startsWith('pr') && ENCRYPTED.test(text.slice(after - name.length, after + 80))) {
      const message = 'This part is encrypted, so it is left out. Its vendor may offer a stub.';
      this.report('warning', 'encrypted', origin, message);
      const end = matchAt(/end_protected|`endprotected\w*/g, text, after);
      return end ? end.index + end[0].length : text.length;
    }
    if (WHOLE_LINE.test(name))
      return after + matchAt(/(?:[^\n/`]|\/(?![/*]))*/y, text, after)![0].length;
    if (name === 'undefineall') this.macros.clear();
    else if (name === '__FILE__') this.insert(JSON.stringify(origin.source.path), origin);
    else if (name === '__LINE__') this.insert(String(origin.source.lineAt(origin.offset)), origin);
    else return this.expand(frame, name, origin, after);
    return after;
  }

  private insert(text: string, origin: Origin): void {
    this.output.append(text, { ...origin, isExpanded: true });
  }

  private conditional(text: string, name: string, origin: Origin, after: number): number {
    const takesName = name !== 'else' && name !== 'endif';
    const [spelled = '', test = ''] = takesName
      ? (matchAt(/\s*([\w$]+|\([\w$\s!&|()]*\))/y, text, after) ?? [])
      : [];
    const previous = name.startsWith('if') ? { isTaken: false, origin } : this.conditionals.pop();
    if (!previous) {
      this.report('error', 'syntax', origin, `This \`${name} has no \`ifdef before it. Remove it.`);
    } else if (name !== 'endif') {
      const holds = name === 'else' || this.holds(test) !== (name === 'ifndef');
      const isActive = this.isActive && !previous.isTaken && holds;
      this.conditionals.push({ ...previous, isActive, isTaken: previous.isTaken || holds });
    }
    return after + spelled.length;
  }

  /** A name, or since SystemVerilog-2023 names joined by `!`, `&&` and `||`. */
  private holds(test: string): boolean {
    if (!test.startsWith('(')) return this.macros.has(test);
    let text = test
      .replace(/[\w$]+/g, (name) => (this.macros.has(name) ? '1' : '0'))
      .replace(/\s/g, '');
    const reduce = (_group: string, inner: string): string => {
      const isTrue = (term: string): boolean => term.endsWith('1') === (term.length % 2 === 1);
      return inner.split('||').some((all) => all.split('&&').every(isTrue)) ? '1' : '0';
    };
    while (/\([^()]*\)/.test(text)) text = text.replace(/\(([^()]*)\)/, reduce);
    return text === '1';
  }

  /** What `text` expands to, kept apart from the output. */
  private expandApart(text: string, frame: Frame, origin: Origin): string {
    if (!text.includes('`')) return text;
    const { output } = this;
    this.output = new MappedText();
    this.scan({ text, source: origin.source, call: origin.offset, depth: frame.depth + 1 });
    const expanded = this.output.text.replace(/\/\*`\w+\*\//g, '');
    this.output = output;
    return expanded;
  }

  private isRecursive(name: string, frame: Frame, origin: Origin): boolean {
    if (frame.depth >= LIMITS.macroNesting) {
      this.recursive.add(name);
      const message = `Macro \`${name} is nested more than the limit of ${LIMITS.macroNesting} deep. Make its definition stop calling itself.`;
      this.report('error', 'limit', origin, message);
    }
    return this.recursive.has(name);
  }

  private include(frame: Frame, origin: Origin, after: number): number {
    const [spelled = '', argument = ''] =
      matchAt(/\s*("[^"\n]*"|<[^>\n]*>|`\w+(?:\([^\n]*\))?)/y, frame.text, after) ?? [];
    const name = this.expandApart(argument, frame, origin)
      .trim()
      .replace(/^["<]|[">]$/g, '');
    const source = this.host.findInclude(name, frame.source);
    if (!source) {
      const message = `Cannot find the include "${name}". Add its folder with -I.`;
      this.report('warning', 'missing-include', origin, message);
      // It may have held list elements, so the readers have to know that something stood here.
      this.insert('`missing_include\n', origin);
    } else if (this.entered.filter((file) => file === source).length > 1) {
      // A guarded header may be entered a second time from within itself, but never a third.
      const message = `${source.path} includes itself without end. Guard it with \`ifndef.`;
      this.report('error', 'limit', origin, message);
    } else {
      this.entered.push(source);
      this.scan({ text: source.text, source, depth: frame.depth });
      this.entered.pop();
      this.insert('\n', origin);
    }
    return after + spelled.length;
  }

  private expand(frame: Frame, name: string, origin: Origin, after: number): number {
    const { text } = frame;
    const macro = this.macros.get(name) ?? this.host.findMacro(name, this.root);
    if (!macro) {
      const message = `Macro \`${name} is not defined, so what it stands for is unknown. Define it with -D, or add its header's folder with -I.`;
      this.report('warning', 'undefined-macro', origin, message);
    }
    const space = macro?.parameters && matchAt(/\s*\(/y, text, after);
    const call = space ? readMacroArguments(text, after + space[0].length - 1) : undefined;
    if (macro?.parameters && !call) {
      this.report('error', 'syntax', origin, `Macro \`${name} needs arguments in parentheses.`);
    }
    if (!macro || (macro.parameters && !call) || this.isRecursive(name, frame, origin)) {
      this.insert(`\`${name}`, origin);
      return after;
    }
    const body = substitute(macro, call?.values ?? [], (quoted) =>
      this.expandApart(quoted, frame, origin),
    );
    const standsAlone = !/[\w'.]/.test(
      `${text[after - name.length - 2] ?? ''}${text[after] ?? ''}`,
    );
    const isWholeBody = frame.call !== undefined && text === `\`${name}`;
    const joinsNext = /^\s*['`]/.test(text.slice(after, after + 4));
    if (!call && standsAlone && !joinsNext && PLAIN_NUMBER.test(body) && !isWholeBody) {
      // State names and guards read better with the macro's name than with its value.
      this.insert(`${body}/*\`${name}*/`, origin);
    } else
      this.scan({ text: body, source: origin.source, call: origin.offset, depth: frame.depth + 1 });
    return call?.end ?? after;
  }
}

export function preprocess(
  source: Source,
  macros: ReadonlyMap<string, Macro>,
  host: PreprocessorHost,
): Preprocessed {
  const preprocessor = new Preprocessor(source, new Map(macros), host);
  preprocessor.run();
  return preprocessor;
}

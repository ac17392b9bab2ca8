import type { Finding } from '../../../schemas/finding.js';
import { analyzersCommand } from '../commands/analyze.js';
import { explainCommand, summaryCommand } from '../commands/copilot/offline.js';
import type { analyzerOptions } from '../commands/copilot/options.js';
import { otherFinding } from '../commands/copilot/other-findings.js';
import { Memory } from '../commands/memory.js';
import { asList, type GivenOptions, type OptionInputs } from '../commands/options.js';
import { reportCommand } from '../commands/report.js';
import type { readerOptions } from '../commands/trace-options.js';
import { type Fix, suggestFix } from '../copilot/fix.js';
import { strategiesForAnalyzer } from '../copilot/strategies.js';
import { NO_TRACE } from '../copilot/summary.js';
import type { Paths } from './commands.js';
import type { Session } from './session.js';
import { OpenTrace } from './traces.js';

export type CopilotOptions = OptionInputs<typeof analyzerOptions & typeof readerOptions>;

/** Explains a trace's findings and suggests fixes, with no key and no network. */
export class Copilot {
  readonly #run: Session['value'];
  readonly #options: GivenOptions;

  constructor(session: Session, trace?: Paths | OpenTrace | null, options: CopilotOptions = {}) {
    // With a memory of its own, so that "no trace" never becomes the notebook's last one.
    this.#run = (command, given) => session.value(command, given, new Memory());
    const source = trace instanceof OpenTrace ? trace.options : { trace: trace ?? [] };
    this.#options = { ...source, ...options };
  }

  /** The finding of every analyzer that applies, yours included, in registry order. */
  async investigate(): Promise<Finding[]> {
    return (await this.#run(summaryCommand, this.#options)).findings;
  }

  /** One line a finding, under a heading. */
  async investigateSummary(): Promise<string> {
    return (await this.#run(summaryCommand, this.#options)).summary;
  }

  /** Errors, then warnings, then the rest; ties are in registry order. */
  async rankBySeverity(): Promise<Finding[]> {
    const { rankFindings } = await import('../analysis/analyze.js');
    return rankFindings(await this.investigate());
  }

  /** Markdown on an analyzer, its finding and the research behind it; null for an unknown id. */
  async explain(id: string): Promise<string | null> {
    const { analyzer } = this.#options;
    const { analyzers } = await this.#run(analyzersCommand, {
      analyzer,
    });
    if (!analyzers.some((each) => each.id === id) && !otherFinding(id)) return null;
    return (await this.#run(explainCommand, { ...this.#options, id })).markdown;
  }

  /** A strategy and its UVM sequence, for a problem in plain words or a slug. */
  suggestFix(intent: string): Fix {
    return suggestFix(intent);
  }

  /** The slugs of the strategies that answer an analyzer's findings. */
  strategiesForAnalyzer(id: string): string[] {
    return strategiesForAnalyzer(id);
  }

  /** The Markdown of `pccx report`. `synth` names Vivado's reports. */
  async generateReport(synth: Paths = []): Promise<string> {
    if (asList(this.#options.trace).length + asList(synth).length === 0) return NO_TRACE;
    const given = { ...this.#options, synth };
    return (await this.#run(reportCommand, given)).text ?? '';
  }
}

export type CopilotConstructor = new (
  trace?: Paths | OpenTrace | null,
  options?: CopilotOptions,
) => Copilot;

export function copilotIn(session: Session): CopilotConstructor {
  return Copilot.bind(null, session);
}

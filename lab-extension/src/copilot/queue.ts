import type { Review, Usage } from '../../../schemas/copilot.js';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import { count } from '../../../schemas/display/counts.js';
import type { Options } from '../../../schemas/figures.js';
import { button, make, textField } from '../../../widgets/src/dom.js';
import { Status } from '../../../widgets/src/parts.js';
import type { Backend } from './backend.js';
import { ProposalCard } from './proposal.js';

interface Proposed {
  proposals: Review[];
  usage: Usage;
  diagnostics: Diagnostic[];
}

function describe({ proposals, usage, diagnostics }: Proposed): string {
  const used = `${count(usage.inputTokens, 'input token')} and ${count(usage.outputTokens, 'output token')}`;
  const rejected = proposals.filter(({ status }) => status === 'rejected').length;
  const drafted = `${count(proposals.length, 'draft')}${rejected ? `, ${rejected} of them rejected earlier` : ''}`;
  return [`${drafted}. Used ${used}.`, ...diagnostics.map(({ message }) => message)].join('\n');
}

/** Asks for drafts, and lists the proposals for review. */
export class Queue {
  readonly element: HTMLElement;
  private readonly modules = textField('Modules; all by default', 'text');
  private readonly language = make(
    'select.pccx-field',
    { ariaLabel: 'Language' },
    new Option("Project's language", ''),
    new Option('English', 'en'),
    new Option('한국어', 'ko'),
  );
  private readonly rewrite = make('input', { type: 'checkbox' });
  private readonly decided = make('input', {
    type: 'checkbox',
    onchange: () => void this.refresh(),
  });
  private readonly start = button('Propose', () => this.propose());
  private readonly stop = button('Stop', () => this.running?.abort());
  private readonly drafting = new Status();
  private readonly listing = new Status();
  private readonly preview = make('div.pccx-copilot-detail');
  private readonly list = make('ol');
  private running: AbortController | undefined;

  constructor(private readonly backend: Backend) {
    this.stop.hidden = true;
    const preview = button('Preview', () =>
      this.drafting.during('Reading', () =>
        backend.show('propose', { ...this.options(), dryRun: true }, this.preview),
      ),
    );
    this.element = make(
      'div',
      {},
      make('div.pccx-bar', {}, this.modules, this.language),
      make(
        'div.pccx-bar',
        {},
        this.start,
        this.stop,
        preview,
        make('label', {}, this.rewrite, 'Rewrite'),
        make('label', {}, this.decided, 'Show decided'),
      ),
      this.drafting.element,
      this.preview,
      this.listing.element,
      this.list,
    );
  }

  async refresh(): Promise<void> {
    const { backend, list, listing } = this;
    try {
      const options = { ...backend.design, all: this.decided.checked };
      const { proposals } = await backend.data<{ proposals: Review[] }>('list', options, {
        inBackground: true,
      });
      list.replaceChildren(...proposals.map((review) => new ProposalCard(review, backend).element));
      listing.say(proposals.length > 0 ? '' : 'No proposal is waiting.');
    } catch (error) {
      list.replaceChildren();
      listing.say((error as Error).message, true);
    }
  }

  private options(): Options {
    return {
      ...this.backend.design,
      modules: this.modules.value.split(/[\s,]+/).filter(Boolean),
      language: this.language.value || undefined,
      rewrite: this.rewrite.checked,
    };
  }

  private async propose(): Promise<void> {
    const { backend, drafting, start, stop } = this;
    const { signal } = (this.running = new AbortController());
    start.hidden = true;
    stop.hidden = false;
    this.preview.replaceChildren();
    drafting.say('Reading…');
    let estimate = '';
    try {
      const proposed = await backend.data<Proposed>('propose', this.options(), {
        signal,
        onNote: (note) => drafting.say((estimate = `${note}\n`)),
        onProgress: ({ label }) => drafting.say(`${estimate}${label}…`),
      });
      drafting.say(
        estimate + describe(proposed),
        proposed.diagnostics.some(({ severity }) => severity === 'error'),
      );
    } catch (error) {
      drafting.say((error as Error).message, !signal.aborted);
    }
    start.hidden = false;
    stop.hidden = true;
    await this.refresh();
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { MimeBundle } from '../../../schemas/jupyter.js';
import { UserError } from '../io/errors.js';
import type { Notebook } from './notebook.js';
import { CellOutput } from './output/cell-output.js';
import type { HistoryEntry } from './protocol/history.js';
import { abortable } from './protocol/interrupts.js';
import type { Outgoing, Reply, Request } from './protocol/messages.js';

type ExecuteRequest = Request<'execute_request'>;

/** Answers `execute_request`s, one at a time, and keeps their count and history. */
export class Executions {
  readonly history: HistoryEntry[] = [];
  private count = 0;
  private running: ExecuteRequest | undefined;
  private readonly prompts: ((answer: string) => void)[] = [];

  constructor(
    private readonly notebook: Notebook,
    private readonly send: (message: Outgoing) => void,
  ) {}

  async execute(request: ExecuteRequest): Promise<Reply> {
    const { notebook } = this;
    const {
      code,
      silent,
      store_history: storeHistory,
      user_expressions: expressions,
    } = request.content;
    const entry: HistoryEntry = { line: this.count + 1, input: code, output: null };
    const isCounted = storeHistory && !silent;
    if (isCounted) this.count = this.history.push(entry);
    const counted = { execution_count: this.count };

    const previous = notebook.output;
    const output = new CellOutput(silent ? () => undefined : this.send, request.header);
    notebook.output = output;
    this.running = request;
    if (!silent)
      this.send({
        channel: 'iopub',
        type: 'execute_input',
        parent: request.header,
        content: { code, ...counted },
      });
    try {
      const data = await notebook.run({
        name: isCounted ? `In[${this.count}]` : 'In[ ]',
        text: code,
      });
      // Lets promises that the cell left behind print, or be reported, before it counts as done.
      await nextTurn();
      if (data) output.result(this.count, data);
      entry.output = (data?.['text/plain'] as string | undefined) ?? null;
      const evaluated = await this.evaluate(expressions ?? {});
      return { status: 'ok', ...counted, payload: [], user_expressions: evaluated };
    } catch (error) {
      const described = notebook.describe(error);
      output.error(described);
      return { status: 'error', ...counted, ...described };
    } finally {
      output.finish();
      this.running = undefined;
      this.prompts.length = 0;
      if (silent) notebook.output = previous;
    }
  }

  /** Asks the front end that sent the running cell for a line of text. */
  async input(prompt: string = '', { password = false } = {}): Promise<string> {
    if (!this.running?.content.allow_stdin) {
      throw new UserError(
        'input() needs a running cell and a front end that can ask for text. Pass the value as a variable.',
      );
    }
    const { header: parent, identities } = this.running;
    const answer = new Promise<string>((resolve) => this.prompts.push(resolve));
    const content = { prompt: String(prompt), password };
    this.send({ channel: 'stdin', type: 'input_request', parent, identities, content });
    return abortable(answer, this.notebook.signal);
  }

  answerInput(text: string): void {
    this.prompts.shift()?.(text);
  }

  private async evaluate(expressions: Record<string, string>): Promise<Record<string, object>> {
    const values: Record<string, object> = {};
    for (const [key, expression] of Object.entries(expressions)) {
      values[key] = await this.notebook.evaluate(expression).then(
        (data: MimeBundle) => ({ status: 'ok', data, metadata: {} }),
        (error: unknown) => ({ status: 'error', ...this.notebook.describe(error) }),
      );
    }
    return values;
  }
}

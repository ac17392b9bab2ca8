/** The only code that sends anything. It checks consent, keeps the budget and hides the key. */
import Anthropic, {
  APIConnectionError,
  APIConnectionTimeoutError,
  APIError,
} from '@anthropic-ai/sdk';
import type { Usage } from '../../../../schemas/copilot.js';
import type { Context } from '../../io/context.js';
import { errorMessage, UserError } from '../../io/errors.js';
import { relativePath } from '../../io/paths.js';
import { count, shellQuote } from '../../io/words.js';
import { withoutControls } from '../text.js';
import { DISCLOSURE, hasConsent } from './consent.js';
import { apiKey, HOW_TO_ADD_KEY, type Settings } from './settings.js';
import { estimateTokens } from './tokens.js';

export type ModelRequest = Omit<Anthropic.MessageCreateParamsNonStreaming, 'stream'>;

/** The request was answered, but not usably. Another may fare better. */
export class AnswerError extends UserError {}

/** The request was not sent, since it might not fit in what is left of the budget. */
export class BudgetError extends UserError {}

const ADVICE: Record<number, string> = {
  401: 'The key was not accepted. Check ANTHROPIC_API_KEY.',
  402: "Check the account's billing.",
  403: 'The key may not use this model. Check its permissions, or give --model.',
  404: 'Check --model and ANTHROPIC_BASE_URL.',
  413: 'The request is too large. Ask for less.',
  429: 'The rate limit still held after retries. Try again later.',
  529: 'The service was still overloaded after retries. Try again later.',
};

function describeFailure(error: unknown, address: string, hasBegun: boolean): string {
  if (error instanceof APIConnectionTimeoutError && !hasBegun)
    return `${address} did not answer in time. Try again later.`;
  if (error instanceof APIConnectionError && !hasBegun)
    return `Cannot reach ${address}, or it redirects. Check the network and ANTHROPIC_BASE_URL.`;
  if (!(error instanceof APIError) || error.status === undefined) {
    const cause = (error instanceof APIError && error.apiMessage) || errorMessage(error);
    return `The answer from ${address} broke off (${cause}). Try again.`;
  }
  const status = Number(error.status);
  const said = error.apiMessage ? ` (${error.apiMessage})` : '';
  const mayPass = status >= 500 || status === 408 || status === 409;
  const advice = ADVICE[status] ?? (mayPass ? 'Try again later.' : 'Check --model.');
  return `${address} answered ${status}${said}. ${advice}`;
}

/** Text that was cut inside a character holds half a surrogate pair, which the API refuses. */
function wellFormed(request: ModelRequest): ModelRequest {
  const mend = (_: string, value: unknown): unknown =>
    typeof value === 'string' ? value.replace(/\p{Surrogate}/gu, '') : value;
  return JSON.parse(JSON.stringify(request, mend)) as ModelRequest;
}

function checkEnding({
  content,
  stop_reason: reason,
  stop_details: details,
}: Anthropic.Message): void {
  if (reason === 'refusal') {
    const why = details?.explanation ? ` (${withoutControls(details.explanation)})` : '';
    throw new AnswerError(
      `The model declined to answer${why}. Reword it, or give another --model.`,
    );
  }
  if (reason === 'max_tokens')
    throw new AnswerError(
      'The answer was cut off at its token limit. Raise --budget, or ask for less.',
    );
  if (reason === 'model_context_window_exceeded')
    throw new AnswerError("The conversation outgrew the model's context. Ask for less.");
  if (
    !content.some(
      (block) => block.type === 'tool_use' || (block.type === 'text' && block.text.trim()),
    )
  )
    throw new AnswerError('The model ended its turn without an answer. Ask again, in other words.');
}

export class ModelClient {
  readonly usage: Usage = { inputTokens: 0, outputTokens: 0, requests: 0 };
  readonly #sdk: Anthropic;
  readonly #key: string;

  /** `hasAgreed` is the flag that stands for consent in one run. */
  static async open(
    settings: Settings,
    hasAgreed: boolean,
    context: Context,
  ): Promise<ModelClient> {
    const key = apiKey();
    if (!key) throw new UserError(`There is no key for the model. ${HOW_TO_ADD_KEY}`);
    if (/[^!-~]/.test(key))
      throw new UserError('ANTHROPIC_API_KEY holds a space or an odd character. Set it again.');
    if (hasAgreed || (await hasConsent(settings))) return new ModelClient(settings, key, context);
    const folder = relativePath(context.cwd, settings.project);
    const agree = `pccx copilot consent ${folder === '.' ? '' : `${shellQuote(folder)} `}--agree`;
    throw new UserError(
      [
        `Nothing was sent: you have not agreed to send this project's data to ${settings.address}.`,
        ...DISCLOSURE.map((line) => `- ${line}`),
        `Add --dry-run to read the request. Then run "${agree}", or add --yes for this run alone.`,
      ].join('\n'),
    );
  }

  private constructor(
    private readonly settings: Settings,
    key: string,
    private readonly context: Context,
  ) {
    this.#key = key;
    this.#sdk = new Anthropic({
      apiKey: key,
      authToken: null,
      baseURL: settings.address,
      logLevel: 'off',
      openTelemetry: false,
      // A redirect would carry the key and the data to an address that the user has not seen.
      fetchOptions: { redirect: 'error' },
    });
  }

  /**
   * Yields the answer's text as it comes, and then the whole message. The answer is limited to
   * what the budget leaves, which must be at least `leastOutput`.
   */
  async *stream(
    request: ModelRequest,
    leastOutput: number,
  ): AsyncGenerator<string | Anthropic.Message> {
    const { signal } = this.context;
    const max_tokens = Math.min(request.max_tokens, this.roomAfter(request, leastOutput));
    const stream = this.#sdk.messages.stream({ ...wellFormed(request), max_tokens }, { signal });
    let counted: Anthropic.Usage | undefined;
    let message: Anthropic.Message;
    try {
      for await (const event of stream) {
        if (event.type === 'message_start') counted = event.message.usage;
        if (event.type === 'content_block_delta' && event.delta.type === 'text_delta')
          yield withoutControls(event.delta.text);
      }
      message = await stream.finalMessage();
      counted = message.usage;
    } catch (error) {
      signal.throwIfAborted();
      // Without its cause, which may quote the key.
      throw new UserError(
        this.withoutKey(describeFailure(error, this.settings.address, !!counted)),
      );
    } finally {
      if (counted) this.record(counted);
    }
    checkEnding(message);
    yield message;
  }

  /** The whole text of an answer. */
  async complete(request: ModelRequest, leastOutput: number): Promise<string> {
    let text = '';
    for await (const piece of this.stream(request, leastOutput))
      if (typeof piece === 'string') text += piece;
    return text;
  }

  private roomAfter(request: ModelRequest, leastOutput: number): number {
    const left = this.settings.budget - this.usage.inputTokens - this.usage.outputTokens;
    const input = estimateTokens(request);
    if (left - input >= leastOutput) return left - input;
    throw new BudgetError(
      `It needs about ${count(input + leastOutput, 'token')}, and the budget has ${count(Math.max(0, left), 'token')} left. Raise --budget.`,
    );
  }

  private record(usage: Anthropic.Usage): void {
    const cached = (usage.cache_creation_input_tokens ?? 0) + (usage.cache_read_input_tokens ?? 0);
    this.usage.inputTokens += usage.input_tokens + cached;
    this.usage.outputTokens += usage.output_tokens;
    this.usage.requests++;
  }

  private withoutKey(text: string): string {
    return withoutControls(text).replaceAll(this.#key, '[key]');
  }
}

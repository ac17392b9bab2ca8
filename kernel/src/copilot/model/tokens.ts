import type { Usage } from '../../../../schemas/copilot.js';
import { count } from '../../io/words.js';

const CHARACTERS_PER_TOKEN = 3;

/** A guess, made here because an exact count would itself send the text. */
export function estimateTokens(value: unknown): number {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  const wide = text.match(/[^\p{ASCII}]/gu)?.length ?? 0;
  return Math.ceil((text.length - wide) / CHARACTERS_PER_TOKEN) + wide;
}

export function describeUsage({ inputTokens, outputTokens, requests }: Usage): string {
  return `Used ${count(inputTokens, 'input token')} and ${count(outputTokens, 'output token')} in ${count(requests, 'request')}.`;
}

export function describeEstimate({
  estimate,
  cached,
}: {
  estimate: Usage;
  cached: number;
}): string {
  const { requests, inputTokens, outputTokens } = estimate;
  return `${count(requests, 'module')} to send and ${cached} cached: about ${count(inputTokens, 'input token')} and ${count(outputTokens, 'output token')}.`;
}

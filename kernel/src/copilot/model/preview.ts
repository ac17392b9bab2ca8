import { withoutControls } from '../text.js';
import type { ModelRequest } from './client.js';

/** A request for a person to read: its texts as they are, and the rest as JSON. */
export function previewRequest(request: ModelRequest, address: string): string {
  const { system = '', messages, ...rest } = request;
  const plain = (content: unknown): string =>
    typeof content === 'string' ? content : JSON.stringify(content);
  const parts = [
    `=== To ${address}\n${JSON.stringify(rest)}`,
    `--- system\n${plain(system)}`,
    ...messages.map(({ role, content }) => `--- ${role}\n${plain(content)}`),
  ];
  return withoutControls(`${parts.join('\n')}\n`);
}

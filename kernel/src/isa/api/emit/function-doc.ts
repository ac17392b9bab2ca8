import type { ApiFunction } from '../../../../../schemas/api.js';

/** How a language's doc comments introduce each part. */
export interface DocStyle {
  argument: (name: string, direction: string | null) => string;
  result: string;
  error: (name: string) => string;
  limit: string;
}

export const PLAIN_DOC: DocStyle = {
  argument: (name, direction) => `- \`${name}\`${direction ? ` (${direction})` : ''}:`,
  result: '- Returns:',
  error: (name) => `- Returns \`${name}\`:`,
  limit: '- Limit:',
};

/** The text of a function's doc comment. `names` are its arguments as the language spells them. */
export function functionDoc(item: ApiFunction, names: string[], style: DocStyle): string {
  const parameters = item.args.flatMap(({ description, direction, memory }, index) => {
    const space = memory && `In ${memory === 'either' ? 'host or device' : memory} memory.`;
    const text = [description, space].filter(Boolean).join(' ');
    return text || direction ? [`${style.argument(names[index] ?? '', direction)} ${text}`] : [];
  });
  const details = [
    ...parameters,
    ...(item.returns.description ? [`${style.result} ${item.returns.description}`] : []),
    ...item.errors.map(({ name, description }) => `${style.error(name)} ${description}`),
    ...item.limits.map((limit) => `${style.limit} ${limit}`),
  ].map((line) => line.replace(/:? $/, ''));
  return `${item.description}\n\n${details.join('\n')}`.trim();
}

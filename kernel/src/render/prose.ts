import MarkdownIt, { type StateInline, type Token } from 'markdown-it';
import { escapeHtml } from './markup.js';

export interface ProseOptions {
  /** The address that a name in backticks should lead to, if any. */
  linkCode?: (name: string) => string | undefined;
}

/** `2*N*M`, `s_axi_*` and `_q` are arithmetic, wildcards and suffixes, not emphasis. */
const LITERAL_MARKS = /_+|(?<=[\w)\]])\*+(?=[\w($])|(?<=[_.])\*(?!\*)|\*(?=_)/y;
/** In "`FOO or `BAR" the backticks start macro names and enclose nothing. */
const MACRO_TICK = /`(?=[A-Za-z_][^`]*[\s(,/]`[A-Za-z_])/y;

function keepCodeLiteral(state: StateInline, silent: boolean): boolean {
  for (const pattern of [LITERAL_MARKS, MACRO_TICK]) {
    pattern.lastIndex = state.pos;
    const [marks] = pattern.exec(state.src) ?? [];
    if (marks === undefined) continue;
    if (!silent) state.pending += marks;
    state.pos += marks.length;
    return true;
  }
  return false;
}

/** The safe subset: no raw HTML, images, headings or link definitions. */
const markdown = new MarkdownIt('zero', { linkify: true }).enable([
  'backticks',
  'emphasis',
  'escape',
  'fence',
  'link',
  'autolink',
  'linkify',
  'list',
  'table',
  'newline',
]);
markdown.inline.ruler.before('backticks', 'literal', keepCodeLiteral);
markdown.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
markdown.validateLink = (url: string): boolean => /^(https?:\/\/|mailto:)/i.test(url);
markdown.renderer.rules.code_inline = (tokens, position, _options, env): string => {
  const name = tokens[position]?.content ?? '';
  const code = `<code>${escapeHtml(name)}</code>`;
  const lastLinkMark = tokens.slice(0, position).findLast(({ type }) => type.startsWith('link_'));
  const address =
    lastLinkMark?.type === 'link_open' ? undefined : (env as ProseOptions).linkCode?.(name);
  return address ? `<a href="${escapeHtml(address)}">${code}</a>` : code;
};

export function proseToHtml(text: string, options: ProseOptions = {}): string {
  return markdown.render(text, { ...options }).trim();
}

/** The tokens of prose, for outputs other than HTML. */
export function parseProse(text: string, kind: 'block' | 'inline' = 'block'): Token[] {
  return kind === 'block' ? markdown.parse(text, {}) : markdown.parseInline(text, {});
}

/** Prose without paragraphs or lists, for a table's cell. */
export function inlineProseToHtml(text: string, options: ProseOptions = {}): string {
  return markdown.renderInline(text, { ...options });
}

const END_OF_LEAD = /\n\s*\n|(?:^|\n)\s*(?:```|[-*] |\|)/;
/** Not after `e.g.` and its like, and only before a capital, a Korean letter or code. */
const END_OF_SENTENCE =
  /(?<=[^\s.]{2}[.!?])(?<!\b(?:vs|etc|incl|cf|approx)\.) (?=[\p{Lu}\p{Lo}`])/u;

/** For a summary. It also ends where a paragraph, a list, a table or a block of code begins. */
export function firstSentence(text: string): string {
  const [lead = ''] = text.split(END_OF_LEAD);
  return lead.replace(/\s+/g, ' ').split(END_OF_SENTENCE)[0] ?? '';
}

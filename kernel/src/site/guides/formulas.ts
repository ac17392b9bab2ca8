// TeX in a notebook becomes MathML, which browsers typeset with no script. A formula is first marked,
// as text that passes the sanitiser like any other, and typeset after that.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { MarkdownIt } from 'markdown-it';
import type Temml from 'temml';
import { errorMessage } from '../../io/errors.js';
import { escapeHtml } from '../../render/markup.js';
import { Markup, markup } from '../html.js';

export const FORMULA_TAG = 'pccx-formula';
const MARKED = new RegExp(`<${FORMULA_TAG}>([^<]*)</${FORMULA_TAG}>`, 'g');
/** Also bounds the search for the end of a formula that has none. */
const MAX_LENGTH = 10_000;

/** The delimiters that JupyterLab knows. Each pattern captures the TeX. */
const FORMS: { pattern: RegExp; isDisplayed: boolean }[] = [
  { pattern: /^\$\$([^]+?)\$\$/, isDisplayed: true },
  { pattern: /^\\\\\[([^]+?)\\\\\]/, isDisplayed: true },
  { pattern: /^(\\begin\{([a-zA-Z]+\*?)\}[^]*?\\end\{\2\})/, isDisplayed: true },
  { pattern: /^\\\\\(([^]+?)\\\\\)/, isDisplayed: false },
  // Prices, and `$bits` beside `$clog2`, have a space inside just one of the signs, or a word after.
  { pattern: /^\$(?!\s)((?:\\[^]|[^\\$`])+)(?<!\s)\$(?!\w)/, isDisplayed: false },
  { pattern: /^\$ ((?:\\.|[^\\$`\n])+) \$(?!\w)/, isDisplayed: false },
];

/** The formula with which `text` starts. */
function formulaAt(
  text: string,
): { source: string; tex: string; isDisplayed: boolean } | undefined {
  for (const { pattern, isDisplayed } of FORMS) {
    const [source, tex] = pattern.exec(text) ?? [];
    if (source && tex) return { source, tex, isDisplayed };
  }
  return undefined;
}

function mark(source: string): string {
  return `<${FORMULA_TAG}>${escapeHtml(source)}</${FORMULA_TAG}>`;
}

/** A markdown-it plugin that marks formulas, and keeps Markdown's own signs out of them. */
export function markFormulas(markdown: MarkdownIt): void {
  markdown.inline.ruler.before('escape', 'formula', (state, isSilent) => {
    const { src, pos, posMax } = state;
    if (src[pos] !== '$' && src[pos] !== '\\') return false;
    const source = formulaAt(src.slice(pos, Math.min(posMax, pos + MAX_LENGTH)))?.source;
    if (source === undefined) return false;
    if (!isSilent) state.push('formula', '', 0).content = source;
    state.pos += source.length;
    return true;
  });
  // Lines of a displayed formula may start with `-`, `+` or `=`, which would end a paragraph.
  const alt = ['paragraph', 'blockquote', 'list'];
  markdown.block.ruler.before(
    'lheading',
    'formula_block',
    (state, first, end, isSilent) => {
      const start = state.bMarks[first]! + state.tShift[first]!;
      if (!/^(\$\$|\\begin\{|\\\\\[)/.test(state.src.slice(start, start + 7))) return false;
      let last = first;
      while (last < end && !state.isEmpty(last) && state.bMarks[last]! - start < MAX_LENGTH) last++;
      const text = state.getLines(first, last, state.blkIndent, false).trimStart();
      const source = formulaAt(text)?.source;
      if (source === undefined || !/^[ \t]*(\n|$)/.test(text.slice(source.length))) return false;
      if (isSilent) return true;
      state.push('formula_block', '', 0).content = source;
      state.line = first + source.split('\n').length;
      return true;
    },
    { alt },
  );
  markdown.renderer.rules.formula = (tokens, position) => mark(tokens[position]!.content);
  markdown.renderer.rules.formula_block = (tokens, position) =>
    `<p>${mark(tokens[position]!.content)}</p>\n`;
}

/** For a `text/latex` output, which is one formula with or without its delimiters. */
export function markLatex(latex: string): string {
  const text = latex.trim().replace(/^\\\[([^]*)\\\]$/, '$1');
  return `<p>${mark(formulaAt(text)?.source === text ? text : `$$${text}$$`)}</p>`;
}

/** Temml fills in an equation's number with a script, so a reference shows its label instead. */
const REFERENCES = { '\\ref': '\\text{#1}', '\\eqref': '\\text{(#1)}' };

// Loaded with the first formula, since most pages have none.
const require = createRequire(import.meta.url);

/** Temml's style sheet with its one small font, so that the page asks for nothing else. */
function styleSheet(): string {
  const read = (name: string): Buffer => readFileSync(require.resolve(`temml/dist/${name}`));
  return read('Temml-Local.css')
    .toString()
    .replace(/\/\*[^]*?\*\//g, '')
    .replace(/\s+/g, ' ')
    .replace('Temml.woff2', `data:font/woff2;base64,${read('Temml.woff2').toString('base64')}`);
}

/** Undoes the sanitiser's escapes. */
function unescapeHtml(html: string): string {
  return html.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&amp;', '&');
}

/** In JupyterLab either command defines a name, whether or not it is taken. */
function withFreeDefinitions(tex: string): string {
  return tex.replace(
    /\\(?:re)?newcommand\s*(\{\\\w+\}|\\\w+)/g,
    '\\providecommand$1{}\\renewcommand$1',
  );
}

/** Typesets the formulas of one page. A macro that one defines holds in those after it. */
export class FormulaSetter {
  /** The formulas so far that define macros, and what they define. */
  private preamble = '';
  private macros: Record<string, unknown> = {};
  private hasStyles = false;

  typeset({ text }: Markup): Markup {
    const typeset = text.replace(MARKED, (_, source: string) =>
      this.toMathml(unescapeHtml(source)),
    );
    if (typeset === text || this.hasStyles) return new Markup(typeset);
    this.hasStyles = true;
    return new Markup(`<style>${styleSheet()}</style>\n${typeset}`);
  }

  /** A formula that cannot be read stays as its source, with the reason beside it. */
  private toMathml(source: string): string {
    const temml = require('temml') as typeof Temml;
    const formula = formulaAt(source) ?? { tex: source, isDisplayed: false };
    const tex = withFreeDefinitions(formula.tex);
    try {
      const options = { displayMode: formula.isDisplayed, throwOnError: true };
      const mathml = temml.renderToString(tex, {
        ...options,
        macros: { ...REFERENCES, ...this.macros },
      });
      if (/\\(?:renewcommand|g?def)\b/.test(tex)) {
        const preamble = `${this.preamble}${tex}\n`;
        this.macros = temml.definePreamble(preamble, { displayMode: true }) as typeof this.macros;
        this.preamble = preamble;
      }
      return mathml;
    } catch (error) {
      const cause = errorMessage(error)
        .replace(/ at (position \d+|end of input):[^]*/, '')
        .trim();
      return markup`<code>${source}</code> <small>(not typeset: ${cause})</small>`.text;
    }
  }
}

import { readFileSync } from 'node:fs';
import { assetPath } from '../../io/paths.js';
import { PRINT_WIDTH, rounded } from '../figures/bit-field-layout.js';
import { tikzColor } from '../figures/formats/tikz.js';
import { BREAK_POINT, type Markup, printable, type Typesetter } from './typesetter.js';

const SPECIALS: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '^': '\\textasciicircum{}',
  '~': '\\textasciitilde{}',
  '[': '{[}',
  '*': '{*}',
  [BREAK_POINT]: '\\allowbreak{}',
};

const CJK =
  '\\p{sc=Hangul}\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\u3000-\\u303f\\uff00-\\uffef';
const NEEDS_MARKUP = new RegExp(`([${CJK}]+)|([#$%&_{}])|[\\\\^~[*]|[^ -~]`, 'gu');

/** XeTeX does not fall back to another font by itself, so text beyond ASCII asks for it. */
function escapeText(text: string): Markup {
  return printable(text)
    .normalize()
    .replace(/\s/g, ' ')
    .replace(NEEDS_MARKUP, (found, cjk?: string, plain?: string) => {
      if (cjk) return `\\cjk{${cjk}}`;
      return plain ? `\\${plain}` : (SPECIALS[found] ?? `\\anyfont{${found}}`);
    });
}

const environment = (name: string, parameters: string, body: Markup): Markup =>
  `\\begin{${name}}${parameters}\n${body}\n\\end{${name}}\n\n`;

const SECTIONS = ['chapter', 'section', 'subsection', 'subsubsection'];
/** Rows of a table that stay together at a page's end. */
const ROWS_KEPT_TOGETHER = 8;

export const tex: Typesetter = {
  imageTypes: ['png', 'jpg', 'jpeg', 'pdf'],

  text: escapeText,
  code: (text) => `\\texttt{${escapeText(text)}}`,
  strong: (body) => `\\textbf{${body}}`,
  emphasis: (body) => `\\emph{${body}}`,
  link: (url, body) => {
    const plain = url.replace(/[^\w:/?#@!&'()*+,;=.%-]/gu, (odd) =>
      Buffer.from(odd).toString('hex').replace(/../g, '%$&'),
    );
    return `\\href{${plain.replace(/[#%&]/g, '\\$&')}}{${body}}`;
  },
  reference: (anchor, body) => `\\hyperref[${anchor}]{${body}}`,
  lineBreak: () => '\\leavevmode\\newline{}',
  image: (file, caption) => `\\manualpicture{${file}}{${escapeText(caption)}}`,

  heading: (level, body, anchor) =>
    `\\${SECTIONS[level - 1] ?? 'subsubsection'}{${body}}${anchor ? `\\label{${anchor}}` : ''}\n\n`,
  label: (text) => `\\minorheading{${escapeText(text.toUpperCase())}}\n`,
  paragraph: (body, leadsIn) => (leadsIn ? `${body}\\par\\nopagebreak\n` : `${body}\n\n`),
  list: (items, start) => {
    const body = items.map((item) => `\\item ${item}`).join('\n');
    if (start === null) return environment('itemize', '', body);
    return environment('enumerate', `[start=${start}]`, body);
  },
  note: (body) => environment('note', '', body),
  rule: () => '\\thinrule\n\n',
  codeBlock: (text) => {
    const lines = text.replaceAll('\t', '    ').split('\n');
    const set = lines.map((line) => `\\codeline{${escapeText(line).replaceAll(' ', '\\ ')}}`);
    return environment('codeblock', '', set.join('\n'));
  },
  // A row is a box of its own, so a table can break across pages even inside an entry's frame.
  table: (head, rows, shares) => {
    const columns = shares.map((share) => `C{${share.toFixed(4)}}`).join('|');
    const lines = rows.map((cells, index) => {
      const isKept = rows.length <= ROWS_KEPT_TOGETHER || index < 2;
      return `${isKept ? '\\nobreak' : '\\penalty0'}\\bodyrow{${columns}}{${cells.join(' & ')}}`;
    });
    const titles = head.map((cell) => `\\headcell{${cell}}`).join(' & ');
    return environment('ruledtable', '', [`\\headrow{${columns}}{${titles}}`, ...lines].join('\n'));
  },
  drawing: ({ width, height, boxes, labels }) => {
    const point = (x: number, y: number): string => `(${rounded(x)},${rounded(y)})`;
    const shapes = [
      `\\useasboundingbox (0,0) rectangle ${point(width, height)};`,
      ...boxes.map(
        (box) =>
          `\\draw[fill=${tikzColor(box.fill)}] ${point(box.x, box.y)} rectangle +${point(box.width, box.height)};`,
      ),
      ...labels.map(
        ({ x, y, size, color, turned, text }) =>
          `\\node[text=${tikzColor(color)}${turned ? ',rotate=90' : ''}] at ${point(x, y)} {\\pxtext{${rounded(size)}}{${escapeText(text)}}};`,
      ),
    ];
    return environment('drawing', `{${PRINT_WIDTH}}`, shapes.join('\n'));
  },
  entry: (title, purpose, anchor, body) =>
    environment('entry', `{${escapeText(title)}}{${purpose}}{${anchor}}`, body),

  manual: ({ words, project, facts, cjkFonts, preface, chapters, appendices }) =>
    [
      `\\def\\cjkfonts{${cjkFonts.map((name) => name.replace(/[^\p{L}\p{N} .-]/gu, '')).join()}}`,
      readFileSync(assetPath('manual/manual.tex'), 'utf8'),
      `\\renewcommand\\contentsname{${escapeText(words.contents)}}`,
      `\\renewcommand\\appendixname{${escapeText(words.appendix)}}`,
      `\\newcommand\\shortname{${escapeText(`${project} ${words.manual}`)}}`,
      '\\hypersetup{pdftitle={\\shortname}}',
      '\\begin{document}',
      `\\cover{${escapeText(project)}}{${escapeText(words.manual)}}{`,
      ...facts.map(([label, value]) => `\\fact{${escapeText(label)}}{${escapeText(value)}}`),
      '}',
      `\\openfront\n${preface}\\tableofcontents`,
      `\\openmain\n${chapters}`,
      `\\openappendices\n${appendices}`,
      '\\end{document}',
    ].join('\n'),
};

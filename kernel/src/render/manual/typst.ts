import { readFileSync } from 'node:fs';
import { assetPath } from '../../io/paths.js';
import { PRINT_WIDTH, rounded } from '../figures/bit-field-layout.js';
import { type Markup, printable, type Typesetter } from './typesetter.js';

/** Every piece of the user's text is a string literal, so none of it is read as markup or code. */
function string(text: string): string {
  const escaped = printable(text).replace(/["\\]/g, '\\$&');
  return `"${escaped.replaceAll('\n', '\\n').replaceAll('\t', '    ')}"`;
}

const array = (items: string[]): string => `(${items.map((item) => `${item}, `).join('')})`;
const content = (body: Markup): string => `[${body}]`;
const block = (call: string): Markup => `#${call}\n\n`;

export const typst: Typesetter = {
  imageTypes: ['png', 'jpg', 'jpeg', 'svg'],

  text: (text) => `#${string(text.replace(/\s*\n\s*/g, ' '))};`,
  code: (text) => `#raw(${string(text.replace(/\s*\n\s*/g, ' '))});`,
  strong: (body) => `#strong[${body}];`,
  emphasis: (body) => `#emph[${body}];`,
  link: (url, body) => `#link(${string(url)})[${body}];`,
  reference: (anchor, body) => `#link(label(${string(anchor)}))[${body}];`,
  lineBreak: () => '#linebreak();',
  image: (file, caption) => `#picture(${string(file)}, ${string(caption)});`,

  heading: (level, body, anchor) =>
    block(`heading(level: ${level})[${body}]${anchor ? `#label(${string(anchor)})` : ''}`),
  label: (text) => block(`minor-heading(${string(text)})`),
  paragraph: (body, leadsIn) => (leadsIn ? block(`block(sticky: true)[${body}]`) : `${body}\n\n`),
  list: (items, start) =>
    block(`${start === null ? 'list(' : `enum(start: ${start}, `}..${array(items.map(content))})`),
  note: (body) => block(`note[${body}]`),
  rule: () => block('line(length: 100%, stroke: 0.4pt + faded)'),
  codeBlock: (text) => block(`raw(${string(text)}, block: true)`),
  table: (head, rows, shares) => {
    const columns = array(shares.map((share) => `${rounded(100 * share)}fr`));
    const cells = array(rows.flat().map(content));
    return block(`ruled-table(${columns}, ${array(head.map(content))}, ${cells})`);
  },
  drawing: ({ width, height, boxes, labels }) => {
    const numbers = (...values: number[]): string[] => values.map((value) => `${rounded(value)}`);
    const shapes = boxes.map((box) =>
      array([...numbers(box.x, box.y, box.width, box.height), string(box.fill)]),
    );
    const texts = labels.map(({ x, y, size, color, turned, text }) =>
      array([...numbers(x, y, size), string(color), String(turned), string(text)]),
    );
    const sizes = numbers(PRINT_WIDTH, width, height).join(', ');
    return block(`drawing(${sizes}, ${array(shapes)}, ${array(texts)})`);
  },
  entry: (title, purpose, anchor, body) =>
    block(`entry(${string(title)}, [${purpose}], ${string(anchor)})[${body}]`),

  manual: ({ language, words, project, facts, cjkFonts, preface, chapters, appendices }) =>
    [
      `#let cjk-fonts = ${array(cjkFonts.map(string))}`,
      readFileSync(assetPath('manual/manual.typ'), 'utf8'),
      '#manual(',
      `  language: ${string(language)},`,
      `  project: ${string(project)},`,
      `  title: ${string(words.manual)},`,
      `  contents: ${string(words.contents)},`,
      `  appendix: ${string(words.appendix)},`,
      `  facts: ${array(facts.map((fact) => array(fact.map(string))))},`,
      `  preface: [${preface}],`,
      `  chapters: [${chapters}],`,
      `  appendices: [${appendices}],`,
      ')',
    ].join('\n'),
};

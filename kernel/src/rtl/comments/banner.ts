/** Reads banners of `Label : text` lines. */
import { dedent, indentOf, toMarkdown } from './markdown.js';
import { decoratedTitle, RULE_MARK } from './noise.js';

export interface Fact {
  label: string;
  text: string;
}

const LABELLED = /^\s{0,3}(\p{L}[\p{L}\p{N} /_().&#-]{0,27}?)(\s*):(?:\s+(.*))?$/u;
const DESCRIBING =
  /^(?:(?:module |functional |short |file )?description|purpose|function(?:ality)?|brief|abstract|summary|overview|desc|설명|기능)$/i;
const IDENTIFYING = /^(?:file ?(?:name)?|(?:module|design|unit|package) ?(?:name)?|name)$/i;
const CLERICAL =
  /^(?:(?:original |main )?authors?(?:\(s\))?|contributors?|additional contributions by|maintainer|engineer|designer|creator|company|organi[sz]ation|project(?: name)?|(?:create|creation) date|date|created(?: on| by)?|(?:last )?(?:modified|updated?)(?: by| on)?|version|rev(?:isions?)?(?: history)?|history|change ?log|language|target devices?|tool versions?|dependencies|e-?mail|contact|licen[cs]e|platform|standard|title|additional comments)$/i;

interface Entry {
  label: string;
  lines: string[];
}

/** The first line starts after the label, so the others are indented among themselves. */
export function hangingText([first = '', ...rest]: readonly string[]): string[] {
  const opensBlock = first.endsWith(':');
  return [
    first,
    ...dedent(rest).map((line) => (opensBlock && line && line !== RULE_MARK ? `  ${line}` : line)),
  ];
}

/** Splits a unit's comment into its description and the other things that its banner states. */
export function readBanner(
  rawLines: readonly string[],
  unitName: string,
): { description: string; facts: Fact[] } {
  const lines = dedent(rawLines);
  // A word or two above indented labels is a label too, though it has no colon.
  lines.forEach((line, index) => {
    const next = lines[index + 1] ?? '';
    if (/^\p{Lu}\p{L}*(?: \p{L}+)?$/u.test(line) && indentOf(next) > 0 && /\s:\s/.test(next))
      lines[index] = `${line} :`;
  });
  const labelled = lines.map((line) => LABELLED.exec(line)).filter((match) => match !== null);
  const isBanner = labelled.filter((match) => match[2] !== '').length >= 2;
  const free: string[] = [];
  const entries: Entry[] = [];
  let [title, current, margin]: [string, Entry | undefined, number] = ['', undefined, 0];
  let isFenced = false;
  /** The indent of a sentence that ends in a colon. What is indented below it is its own. */
  let introduction = Infinity;
  for (const line of lines) {
    if (/^\s*```/.test(line)) isFenced = !isFenced;
    const [, label = '', , text = ''] = (isFenced ? null : LABELLED.exec(line)) ?? [];
    const isKnown = DESCRIBING.test(label) || CLERICAL.test(label) || IDENTIFYING.test(label);
    const isNested = current !== undefined && indentOf(line) > margin;
    const heading =
      free.every((each) => each === '' || each === RULE_MARK) &&
      !current &&
      !title &&
      decoratedTitle(line);
    if (indentOf(line) <= introduction) introduction = Infinity;
    if (heading) title = heading;
    else if (introduction < Infinity && !isKnown) free.push(line);
    else if (label && !isNested && (isKnown || isBanner)) {
      introduction = Infinity;
      current = { label, lines: [text] };
      margin = indentOf(line);
      entries.push(current);
    } else if (current && line !== RULE_MARK && (isNested || continues(current, line)))
      current.lines.push(line);
    else {
      current = undefined;
      if (line.endsWith(':')) introduction = indentOf(line);
      free.push(line);
    }
  }
  const textOf = (entry: Entry): string => toMarkdown(hangingText(entry.lines));
  const withoutName = (text: string): string => {
    const rest = text.replace(/^(?:module|package|interface)\s*:?\s+(?=\w+(?:$|\s+[-—–]))/i, '');
    const [start = '', name] = /^([\w$]+)(?:\.s?vh?)?(?:\s*$|\s+[-—–]+\s+|\n\n)/.exec(rest) ?? [];
    return name?.toLowerCase() === unitName.toLowerCase() ? rest.slice(start.length) : text;
  };
  const described = entries.filter(({ label }) => DESCRIBING.test(label)).map(textOf);
  const named = entries
    .filter(({ label }) => IDENTIFYING.test(label) || /^title$/i.test(label))
    .map(textOf);
  const subtitle = [title, ...named.filter((text) => text.includes(' '))]
    .map(withoutName)
    .find(Boolean);
  const body = [...described, withoutName(toMarkdown(free))].filter(Boolean);
  const description = (described.some(Boolean) ? body : [subtitle, ...body])
    .filter(Boolean)
    .join('\n\n');
  const facts = entries
    .filter(({ label }) => !DESCRIBING.test(label) && !IDENTIFYING.test(label))
    .map((entry) => ({ label: entry.label, text: textOf(entry) }))
    .filter(({ text }) => text !== '');
  return { description, facts };
}

/** A description runs on to the next label; other entries, over blank lines and list items. */
function continues({ label, lines }: Entry, line: string): boolean {
  if (DESCRIBING.test(label)) return true;
  if (line === '') return !CLERICAL.test(label) && !IDENTIFYING.test(label);
  return lines.at(-1) !== '' || lines.length === 1
    ? lines[0] === '' || /^(-|Revision\b)/.test(line)
    : false;
}

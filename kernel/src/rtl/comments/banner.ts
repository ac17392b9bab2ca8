/** Reads banners of `Label : text` lines. */
import { dedent, indentOf, toMarkdown } from './markdown.js';
import { decoratedTitle, FENCE, RULE_MARK } from './noise.js';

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

/** A word or two above indented labels is a label too, though it has no colon. */
function withImpliedColons(lines: readonly string[]): string[] {
  return lines.map((line, index) => {
    const next = lines[index + 1] ?? '';
    const headsLabels = indentOf(next) > 0 && /\s:\s/.test(next);
    return headsLabels && /^\p{Lu}\p{L}*(?: \p{L}+)?$/u.test(line) ? `${line} :` : line;
  });
}

/** A description runs on to the next label; other entries, over blank lines and list items. */
function continues({ label, lines }: Entry, line: string): boolean {
  if (DESCRIBING.test(label)) return true;
  if (line === '') return !CLERICAL.test(label) && !IDENTIFYING.test(label);
  const followsBlankLine = lines.length > 1 && lines.at(-1) === '';
  return !followsBlankLine && (lines[0] === '' || /^(-|Revision\b)/.test(line));
}

interface Banner {
  title: string;
  entries: Entry[];
  /** The lines under no label. */
  free: string[];
}

function splitBanner(lines: readonly string[]): Banner {
  // With a space before two of the colons, labels that pccx does not know count too.
  const takesAnyLabel = lines.filter((line) => LABELLED.exec(line)?.[2]).length >= 2;
  const banner: Banner = { title: '', entries: [], free: [] };
  let current: Entry | undefined;
  let margin = 0;
  let isFenced = false;
  /** The indent of a sentence that ends in a colon. What is indented below it is its own. */
  let introduction = Infinity;
  for (const line of lines) {
    if (FENCE.test(line)) isFenced = !isFenced;
    const [, label = '', , text = ''] = (isFenced ? null : LABELLED.exec(line)) ?? [];
    const isKnown = DESCRIBING.test(label) || CLERICAL.test(label) || IDENTIFYING.test(label);
    const isNested = current !== undefined && indentOf(line) > margin;
    const isAtTop =
      !current && !banner.title && banner.free.every((each) => each === '' || each === RULE_MARK);
    const title = isAtTop && decoratedTitle(line);
    if (indentOf(line) <= introduction) introduction = Infinity;
    if (title) {
      banner.title = title;
    } else if (introduction < Infinity && !isKnown) {
      banner.free.push(line);
    } else if (label && !isNested && (isKnown || takesAnyLabel)) {
      introduction = Infinity;
      current = { label, lines: [text] };
      margin = indentOf(line);
      banner.entries.push(current);
    } else if (current && line !== RULE_MARK && (isNested || continues(current, line))) {
      current.lines.push(line);
    } else {
      current = undefined;
      if (line.endsWith(':')) introduction = indentOf(line);
      banner.free.push(line);
    }
  }
  return banner;
}

function textOf({ lines }: Entry): string {
  return toMarkdown(hangingText(lines));
}

/** `fifo.sv - A queue` gives `A queue`, for the unit `fifo`. */
function withoutName(text: string, unitName: string): string {
  const rest = text.replace(/^(?:module|package|interface)\s*:?\s+(?=\w+(?:$|\s+[-—–]))/i, '');
  const [start = '', name] = /^([\w$]+)(?:\.s?vh?)?(?:\s*$|\s+[-—–]+\s+|\n\n)/.exec(rest) ?? [];
  return name?.toLowerCase() === unitName.toLowerCase() ? rest.slice(start.length) : text;
}

function descriptionOf({ title, entries, free }: Banner, unitName: string): string {
  const described = entries.filter(({ label }) => DESCRIBING.test(label)).map(textOf);
  const named = entries
    .filter(({ label }) => IDENTIFYING.test(label) || /^title$/i.test(label))
    .map(textOf);
  const subtitle = [title, ...named.filter((text) => text.includes(' '))]
    .map((text) => withoutName(text, unitName))
    .find(Boolean);
  const opening = described.some(Boolean) ? described : [subtitle];
  return [...opening, withoutName(toMarkdown(free), unitName)].filter(Boolean).join('\n\n');
}

/** Splits a unit's comment into its description and the other things that its banner states. */
export function readBanner(
  lines: readonly string[],
  unitName: string,
): { description: string; facts: Fact[] } {
  const banner = splitBanner(withImpliedColons(dedent(lines)));
  const facts = banner.entries
    .filter(({ label }) => !DESCRIBING.test(label) && !IDENTIFYING.test(label))
    .map((entry) => ({ label: entry.label, text: textOf(entry) }))
    .filter(({ text }) => text !== '');
  return { description: descriptionOf(banner, unitName), facts };
}

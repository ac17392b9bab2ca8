/** Tells a heading over several ports from the description of the one below it. */
import type { Documented } from '../../../../schemas/design.js';
import type { Named } from '../syntax/tree.js';
import {
  type Comments,
  HEADING_WORDS,
  MAX_HEADING,
  type Place,
  ruledHeading,
  undocumented,
} from './attach.js';
import { toMarkdown } from './markdown.js';
import { isCode } from './noise.js';
import { type Comment, commentBefore, commentsBetween } from './scan.js';

/** What stands between a port and the one before it. */
interface Gap {
  hasBlankLine: boolean;
  /** Those on lines of their own. */
  comments: Comment[];
  /** The one right above the port. */
  leading: Comment | undefined;
}

/** Where the comments that stand above the first of a list begin. */
function listStart({ source, start }: Place): number {
  for (let comment; (comment = commentBefore(source, start)); start = comment.start) {
    if (source.text.slice(comment.end, start).trim() !== '') break;
  }
  return start;
}

function gapBefore(place: Place, previous: Place | undefined, comments: Comments): Gap {
  const { source, start } = place;
  const from = previous?.source === source ? Math.min(previous.end, start) : listStart(place);
  return {
    hasBlankLine:
      previous?.source !== source || /\n[ \t\r]*\n/.test(source.text.slice(from, start)),
    comments: commentsBetween(source, from, start).filter(({ startsLine }) => startsLine),
    leading: comments.leading(place),
  };
}

/** The port follows straight on from the one before. One that is commented out breaks the run. */
function continuesRun(gap: Gap | undefined): boolean {
  if (!gap || gap.hasBlankLine || gap.leading) return false;
  return !gap.comments.some(({ lines }) => lines.some(({ text }) => isCode(text)));
}

function asTitle(lines: string[]): string {
  const [first = '', ...more] = toMarkdown(lines).split(/\s*\n\s*/);
  return [first, more.join(' ')].filter(Boolean).join(HEADING_WORDS.test(first) ? ': ' : ' ');
}

/** Describes a list of ports, and gives each the heading that it stands under. */
export function describePorts(
  ports: readonly Named[],
  comments: Comments,
): (Documented & { group: string | null })[] {
  const places = ports.map((port) => comments.placeOf(port));
  const gaps = places.map((place, index) => gapBefore(place, places[index - 1], comments));
  const shared = gaps.filter(
    ({ leading }, index) => leading && continuesRun(gaps[index + 1]),
  ).length;
  // Where most ports have a comment of their own above them, one above two ports is no heading.
  const describesEach = gaps.filter(({ leading }) => leading).length > 4 * shared + 2;
  let group: string | null = null;
  let outlastsBlankLines = false;
  return ports.map((port, index) => {
    const { hasBlankLine, comments: above, leading } = gaps[index]!;
    let documented = comments.describe(port);
    if (hasBlankLine && !outlastsBlankLines) group = null;
    for (const comment of above) {
      const { heading, rest } = ruledHeading(comment);
      const text = asTitle(rest);
      const isOwn = documented.comment?.start === comment.start;
      const isSentence = isOwn && /(?:\S+ ){4}.*\w\.$/.test(text);
      const coversSeveral =
        comment !== leading || (continuesRun(gaps[index + 1]) && !describesEach);
      const mayBeTitle =
        text !== '' &&
        text.length <= MAX_HEADING &&
        !comment.isDoc &&
        !(port.name.includes('_') && text.includes(port.name));
      if (heading) {
        group = heading;
        outlastsBlankLines = true;
      } else if (mayBeTitle && (HEADING_WORDS.test(text) || (coversSeveral && !isSentence))) {
        group = text.replace(/\s*[:.]$/, '');
        outlastsBlankLines = comment !== leading;
        if (isOwn) documented = undocumented();
      }
    }
    return Object.assign(documented, { group });
  });
}

/** Tells documentation from the other things that comments hold: licences, pragmas, old code. */

const PRAGMA =
  /^\s*(?:verilator\b(?=\s+\w+(\s+\S+)?\s*$)|verilator\s+lint|(?:synopsys|synthesis|cadence|ambit|altera|xilinx|exemplar)\s+(?:\w+_\w+|attribute|translate|keep|enum|template|preserve|noprune|ramstyle)|pragma\s|lint[_ ](?:on|off)|spyglass\s|veri(?:log|ble)_\w+:|ri\s+lint|slang\s+lint|svlint\s|leda\s|(?:VCS\s+)?coverage\s+(?:on|off|never)|SEC_CM:|tmrg\s|-\*-.*-\*-|vim?:\s|AUTO[A-Z]{3,}\b|(?:Beginning|End) of automatic|\$(?:Id|Log|Revision|Date|Header|Author)\b)/i;
const NOTICE_LINE =
  /^\W*(?:(?:portions\s+)?copyright\s*(?:\(c\)|©|:|\d|[A-Z]|\w+ contributors)|\(c\)\s*(?:copyright|\d{4})|©|SPDX-|all rights reserved\.?$|licensed under .*(?:details|licen[cs]e)\.?$)/i;
const LICENCE =
  /\b(?:licen[cs](?:e[ds]?|ing)\b.*\b(?:under|terms|copy|compliance|version|see|gpl|mit|bsd|apache)|(?:under|the|public|mit|bsd)\s+licen[cs]e|licenses\/|warrant(?:y|ies)|redistribut\w+|hereby granted|copyright (?:notice|statement|holder|and)|merchantability|neither the name of|free software|proprietary|confidential|all rights reserved)/i;
const BOILERPLATE =
  /^\s*(?:this file (?:is|was) (?:a )?part of|all additional information is|downloaded from)/i;
const HISTORY =
  /^\s*(?:CVS (?:revision history|log)|(?:revision|change|modification) (?:history|log)|\$Log\b.*)\s*:?\s*$/i;
const CONTACT_LINE = /^[\s-]*[\p{L} .,'-]{0,50}[<(]?[\w.+-]+@[\w.-]+\.\w+[>)]?[,\s\w]{0,30}$/u;
const CODE_LINE = new RegExp(
  [
    String.raw`^,?\s*(?:input|output|inout)\s+(?:(?:wire|reg|logic|signed|var)\b\s*)*(?:\[.*\]\s*)?(?:[\w:]+_[te]\s+)?\w+\s*(?:[,;]\s*(?:\w+\s*[,;]\s*)*(?:\/\/.*)?|(?<=[_\]]\s?\w*)$)$`,
    String.raw`^(?:wire|reg|logic|int|integer|genvar|assign|typedef|import|return)\b.*[;{]\s*(?:\/\/.*)?$`,
    String.raw`^(?:parameter|localparam)\b[^.]*\w\s*=`,
    String.raw`^[\w.[\]:{}, ]+\s*<?=[^=].*;\s*(?:\/\/.*)?$`,
    String.raw`^\.\w+\s*\(.*\)\s*,?\s*(?:\/\/.*)?$`,
    String.raw`^(?:always(?:_\w+)?\s*(?:@|begin)|(?:end\s+)?(?:else\s+)?(?:if|for|case[zx]?)\s*\(.*(?:\)|begin|;)$)`,
    String.raw`^(?:begin|end(?:case|module|generate|function)?|(?:end )?else(?: begin)?|\)\s*;|\}\s*\w*;)$`,
    String.raw`^\x60(?:define|include|ifn?def|else|endif|timescale|default_nettype|undef)\b|^\x60\w+\(.*\);?$`,
    String.raw`^module\s+\w+\s*[#(;]|^[\w$]+\s*(?:#|\w+\s*)\($|^[\w$]+\s*\(.*\);$`,
  ].join('|'),
);

/** Opens or closes a block of code. */
export const FENCE = /^\s*```/;

const RULE = /^\s*(?:[-=*/#_~+─━═]\s?){3,}$/;
const DECORATED =
  /^\s*(?:[-=*/#_~─━═]{2,}[|[<]?\s+|[-=*/#─━═]{3,}[|[<]?)(.*?[\p{L}\p{N}].*?)\s*[|\]>]?[-=*/#_~─━═]{2,}$/u;
const LED_IN = /^\s*(?:[=/#─━═]{3,}|-{3,}|\*{3,})[|[]?\s*(\p{L}[^|]*)\|?$/u;

/** A line of `=`, `-`, `/` or the like. */
export function isRule(line: string): boolean {
  return RULE.test(line) && !/^\s*\+-.*\+$/.test(line);
}

/** The title in a line such as `=== Clocks ===`. */
export function decoratedTitle(line: string): string | undefined {
  if (line.length > 200 || /^\s*\*\*[^*]+\*\*$/.test(line)) return undefined;
  const title = (DECORATED.exec(line) ?? LED_IN.exec(line))?.[1]?.trim();
  return title && !/--|__|\|/.test(title) ? title : undefined;
}

export function isCode(line: string): boolean {
  return line.length < 300 && CODE_LINE.test(line.trim());
}

/** Tab stops count from the start of the comment's two-character marker. */
function expandTabs(line: string): string {
  if (!line.includes('\t')) return line;
  return line
    .split('\t')
    .reduce((done, part) => done.padEnd((Math.floor((done.length + 2) / 8) + 1) * 8 - 2) + part);
}

/** Takes away the sides of a box, and the fold marks of editors. */
function unframe(line: string): string {
  return expandTabs(line)
    .replace(/\{\{\{\d?$|^\s*\}\}\}\d?$/, '')
    .replace(/^\/+(?=\s|$)/, '')
    .trimEnd()
    .replace(/(?:^|\s)(?:\/{2,}|\*\/\/)$|\s\s[*#]{1,2}$/, '')
    .trimEnd();
}

export function splitParagraphs(lines: readonly string[]): string[][] {
  const paragraphs: string[][] = [[]];
  let isFenced = false;
  for (const line of lines) {
    if (/^\s*(```|~~~\w*$)/.test(line)) isFenced = !isFenced;
    if (line.trim() !== '' || isFenced) paragraphs.at(-1)!.push(line);
    else paragraphs.push([]);
  }
  return paragraphs.filter((paragraph) => paragraph.length > 0);
}

/** Marks where a rule stood, since a rule makes the line beside it a heading. */
export const RULE_MARK = '\u0000';

/** A rule between the rows of a table, or in a drawing, is part of it. */
function isInLayout(lines: readonly string[], index: number): boolean {
  const hasColumns = (line: string = ''): boolean =>
    /\S {3,}\S|\|.*\S/.test(line) && !/\s:\s/.test(line) && !/^\s*\w[\w ]*:/.test(line);
  return (
    (hasColumns(lines[index - 1]) && hasColumns(lines[index + 1])) ||
    (/^\s{4,}[_\s]+$/.test(lines[index]!) && hasColumns(lines[index + 1]))
  );
}

/** The lines that are documentation, with `RULE_MARK` for each rule. */
export function withoutNoise(rawLines: readonly string[], isDoc: boolean): string[] {
  let isFenced = false;
  let isHistory = false;
  const lines = rawLines.flatMap((raw, index) => {
    const wasFenced = isFenced;
    if (FENCE.test(raw)) isFenced = !isFenced;
    if (isFenced || wasFenced) return [raw];
    if (isRule(raw) && !isInLayout(rawLines, index)) return ['', RULE_MARK, ''];
    const line = unframe(raw);
    // A change log runs to the end of its comment, or to a section that describes the code.
    isHistory = HISTORY.test(line) || (isHistory && !/^\s*(?:description|purpose)\s*:/i.test(line));
    if (isHistory) return [];
    const isNotice = NOTICE_LINE.test(line) && !/^\W*copyright and/i.test(line);
    const isContact = line.includes('@') && CONTACT_LINE.test(line);
    return PRAGMA.test(line) || isNotice || isContact ? [] : [line];
  });
  const paragraphs = splitParagraphs(lines);
  return paragraphs.flatMap((paragraph, index) => {
    if (BOILERPLATE.test(paragraph[0]!)) return [];
    const licenceAt = paragraph.findIndex((line, row) =>
      LICENCE.test(`${line} ${paragraph[row + 1] ?? ''}`.replace(/\s+/g, ' ')),
    );
    if (licenceAt >= 0) {
      // A banner may name its licence on one line among others.
      const isLabelled = (line: string): boolean => /^\s*[A-Z][\w ]{1,20}:\s/.test(line);
      if (paragraph.filter(isLabelled).length < 2) return [];
      return [...paragraph.filter((line) => !LICENCE.test(line)), ''];
    }
    if (isDoc || FENCE.test(paragraph[0]!)) return [...paragraph, ''];
    const isExample = [paragraph[0], paragraphs[index - 1]?.at(-1)].some((line) =>
      line?.endsWith(':'),
    );
    const codeLines = isExample ? 0 : paragraph.filter(isCode).length;
    if (codeLines * 2 > paragraph.length) return [];
    return [
      ...(codeLines * 2 === paragraph.length
        ? paragraph.filter((line) => !isCode(line))
        : paragraph),
      '',
    ];
  });
}

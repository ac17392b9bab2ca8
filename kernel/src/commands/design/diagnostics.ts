import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { Block } from '../../../../schemas/view.js';
import { groupBy } from '../../io/groups.js';
import { count } from '../../io/words.js';

const MAX_NAMES = 4;

/** How diagnostics of one code read when there are several; `names` finds what each is about. */
const SUMMARIES: Record<string, { noun: string; names: RegExp; text: string }> = {
  'missing-module': {
    noun: 'instantiated module',
    names: /^Module (\S+)/,
    text: 'are not in the design. Add their files to the sources',
  },
  'missing-package': {
    noun: 'package',
    names: /^Package (\S+)/,
    text: 'are not in the design, so some widths are unknown. Add their files to the sources',
  },
  'undefined-macro': {
    noun: 'macro',
    names: /^Macro (\S+)/,
    text: "are not defined. Define them with -D, or add their headers' folder with -I",
  },
  encoding: {
    noun: 'file',
    names: /read as (\S+)\./,
    text: 'are not UTF-8, so their encoding was assumed. If it is wrong, give --encoding or set `encoding` in pccx.toml',
  },
};

/** One line for all of `alike`, which share a code; undefined where each keeps its own. */
function summaryOf(alike: readonly Diagnostic[]): Diagnostic | undefined {
  const [first, second] = alike;
  const summary = first && SUMMARIES[first.code];
  if (!summary || !second) return undefined;
  const names = [...new Set(alike.map(({ message }) => summary.names.exec(message)?.[1]))];
  const listed = names.length > MAX_NAMES ? [...names.slice(0, MAX_NAMES), '…'] : names;
  const message = `${count(alike.length, summary.noun)} (${listed.join(', ')}) ${summary.text}.`;
  return { severity: first.severity, code: first.code, file: null, line: null, message };
}

/** A design's diagnostics, those of one kind on one line. `--json` and `docs check` keep each. */
export function condensedDiagnostics(diagnostics: readonly Diagnostic[]): Block[] {
  const byCode = groupBy(diagnostics, ({ code }) => code);
  const summaries = new Map([...byCode].map(([code, alike]) => [code, summaryOf(alike)]));
  // A summary stands where the first of its kind did.
  const items = [...new Set(diagnostics.map((each) => summaries.get(each.code) ?? each))];
  return items.length > 0 ? [{ type: 'diagnostics', items }] : [];
}

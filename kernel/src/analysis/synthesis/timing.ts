import { count } from '../../io/words.js';
import type { Outcome } from '../analyzer.js';
import { figure } from '../phrases.js';
import { bannerValue, numberIn, ReportError } from './report-text.js';

/**
 * The rows of the table in a section, by heading. Cells may be empty, as for a clock without setup
 * paths, so a number belongs to the column whose dashes end nearest to where it does.
 */
function sectionRows(text: string, title: string): Record<string, string>[] {
  const [, body = ''] = text.split(new RegExp(`^\\| ${title}[ \\t]*\\n\\|.*\\n-+`, 'm'), 2);
  const lines = body.split(/^-{40,}\n\|/m, 1)[0]!.split('\n');
  const rule = lines.findIndex((line) => /^\s*-+(\s+-+)+\s*$/.test(line));
  const columns = [...(lines[rule] ?? '').matchAll(/-+/g)].map(({ 0: dashes, index }) => ({
    heading: lines[rule - 1]?.slice(index, index + dashes.length).trim() ?? '',
    end: index + dashes.length,
  }));
  const blank = lines.findIndex((line, index) => index > rule && line.trim() === '');
  // A row that the end of the file cuts off could hold half a number.
  return lines.slice(rule + 1, rule < 0 ? 0 : blank).map((line) => {
    const words = [...line.matchAll(/\{[^}]*\}|\S+/g)];
    const headingOf = (position: number, end: number): string =>
      words.length === columns.length || (position === 0 && columns[0]?.heading === 'Clock')
        ? columns[position]!.heading
        : columns.reduce((best, each) =>
            Math.abs(each.end - end) < Math.abs(best.end - end) ? each : best,
          ).heading;
    return Object.fromEntries(
      words.map(({ 0: word, index }, position) => [headingOf(position, index + word.length), word]),
    );
  });
}

/** The report groups paths by clock, so the first need not be the worst. */
function violatedPaths(
  text: string,
): (Record<'from' | 'to', string | null> &
  Record<'slack_ns' | 'data_path_delay_ns' | 'logic_delay_ns', number | null>)[] {
  return text
    .split(/^(?=Slack\b)/m)
    .filter((block) => block.startsWith('Slack (VIOLATED)'))
    .map((block) => ({
      slack_ns: numberIn(/:(.*)/.exec(block)?.[1]),
      from: /^[ \t]*Source:\s*(\S+)/m.exec(block)?.[1] ?? null,
      to: /^[ \t]*Destination:\s*(\S+)/m.exec(block)?.[1] ?? null,
      data_path_delay_ns: numberIn(/Data Path Delay:(.*)/.exec(block)?.[1]),
      logic_delay_ns: numberIn(/Data Path Delay:.*\(logic (.*)/.exec(block)?.[1]),
    }))
    .sort((left, right) => (left.slack_ns ?? 0) - (right.slack_ns ?? 0));
}

export function timingOutcome(text: string): Outcome {
  const [totals] = sectionRows(text, 'Design Timing Summary');
  if (totals?.['WNS(ns)'] === undefined)
    throw new ReportError('its Design Timing Summary has no row of figures');
  const [wns = null, tns = null, whs = null, pulse = null] = ['WNS', 'TNS', 'WHS', 'WPWS'].map(
    (name) => numberIn(totals[`${name}(ns)`]),
  );
  const [failing = null, endpoints = null] = ['Failing', 'Total'].map((name) =>
    numberIn(totals[`TNS ${name} Endpoints`]),
  );
  const failingHold = numberIn(totals['THS Failing Endpoints']);
  const slacks = sectionRows(text, 'Intra Clock Table');
  const clocks = sectionRows(text, 'Clock Summary').map(({ Clock: name = '', ...row }) => {
    const own = slacks.find(({ Clock }) => Clock === name);
    return {
      name,
      period_ns: numberIn(row['Period(ns)']),
      wns_ns: numberIn(own?.['WNS(ns)']),
      tns_ns: numberIn(own?.['TNS(ns)']),
    };
  });
  const [worst] = clocks
    .filter((clock) => clock.wns_ns !== null)
    .sort((left, right) => left.wns_ns! - right.wns_ns!);
  const hasFailed =
    /constraints are not met/i.test(text) || [wns, whs, pulse].some((slack) => (slack ?? 0) < 0);
  // Met takes Vivado's word for it as well as a slack: without constraints, nothing fails.
  const isMet = hasFailed ? false : wns !== null && /constraints are met/i.test(text) ? true : null;
  const verdict =
    isMet === null
      ? 'Timing is unknown, as the report does not say that constraints are met'
      : `Timing is ${isMet ? 'met' : 'not met'}`;
  const details = [
    wns === null
      ? 'no setup path is constrained'
      : `worst setup slack ${wns} ns${worst?.wns_ns === wns ? ` on ${worst.name}` : ''}`,
    ...(failing
      ? [
          `${figure(failing)} of ${figure(endpoints ?? 0)} endpoints fail by ${-(tns ?? 0)} ns in all`,
        ]
      : []),
    ...(whs === null ? [] : [`worst hold slack ${whs} ns`]),
    ...(failingHold ? [`${count(failingHold, 'endpoint fails', 'endpoints fail')} hold`] : []),
    ...(pulse !== null && pulse < 0 ? [`worst pulse-width slack ${pulse} ns`] : []),
  ];
  return {
    summary: `${verdict}: ${details.join(', ')}.`,
    severity: isMet === null ? 'warning' : isMet ? 'info' : 'error',
    metrics: {
      top_module: bannerValue(text, 'Design'),
      is_timing_met: isMet,
      wns_ns: wns,
      tns_ns: tns,
      whs_ns: whs,
      failing_endpoints: failing,
      failing_hold_endpoints: failingHold,
      total_endpoints: endpoints,
      worst_clock: worst?.name ?? null,
    },
    tables: { clocks, violated_paths: violatedPaths(text) },
  };
}

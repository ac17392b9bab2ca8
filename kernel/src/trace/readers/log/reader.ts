import { stat } from 'node:fs/promises';
import {
  LOG_EVENTS,
  type LogHeader,
  LOGS,
  TRAIN_STEPS,
} from '../../../../../schemas/job-tables.js';
import type { PartWriter } from '../../store/part-writer.js';
import type { Head, TraceReader } from '../reader.js';
import { LINE_END, lineBatches, warnOfGuessedEncoding } from '../text.js';
import { eventsOf } from './events.js';
import { type Header, HostPrefixes, microsecondsOf, parseHeader } from './line.js';
import { type FileFacts, type LogRecord, RecordJoiner } from './records.js';
import { parseStep, STEP_LINE } from './steps.js';

const LOG_NAME =
  /(^|\/)(slurm(-[\w-]+)?\.(out|err)|worker-[\w-]+\.(out|err)|std(out|err)\.log|log)$/;
const LOG_ENDING = /\.(log|out|err|[oe]\d{3,})(\.\w+)?$/i;
const JOB_WORDS = /Config param \w+: |^NNODES=\d|JOB SUMMARY|using world size: /m;
const TORCHRUN = /torch[./]distributed[./](run|elastic|launch)|\[(rank|default)\d+\]:/;
/** As MaxText, Megatron and job scripts state them. */
const SETTINGS = {
  model_name: /Config param model_name: (.*)/,
  steps: /(?:Config param steps:| train_iters \.+) (-?\d+)/,
  sequence: /(?:Config param max_target_length:| seq_length \.+) (\d+)/,
  nodes: /\bNNODES=(\d+)/,
};
const DAY_MS = 86_400_000;

function headersOf(text: string): Header[] {
  const hosts = new HostPrefixes();
  return text.split(LINE_END).flatMap((line) => parseHeader(hosts.split(line).text) ?? []);
}

function showsLog(text: string): boolean {
  if (STEP_LINE.test(text) || JOB_WORDS.test(text)) return true;
  return headersOf(text).some(({ level }) => level !== undefined);
}

function isLog(head: Head): boolean {
  const { name, text } = head;
  // Notebooks, scripts and manuals quote log lines.
  if (text.trim() === '' || /\.(ipynb|py|sh|js|md|ya?ml|html)$/.test(name)) return false;
  if (LOG_NAME.test(name)) return true;
  if (!LOG_ENDING.test(name)) return !text.includes('\0') && showsLog(text);
  // A library's debug output can fill the head, and a failure stands at the end.
  const tellsOfJob = (some: string): boolean => showsLog(some) || eventsOf(some).length > 0;
  return tellsOfJob(text) || tellsOfJob(head.tail);
}

function factsOf(head: Head, modified: Date): FileFacts {
  const headers = headersOf(head.text).filter(({ clock }) => clock);
  const dated = headers.find(({ year }) => year);
  const latest = dated ? microsecondsOf(dated, Number(dated.year)) / 1000 : modified.getTime();
  const year = new Date(latest).getUTCFullYear();
  const isLastYear = headers[0] && microsecondsOf(headers[0], year) / 1000 > latest + DAY_MS;
  const rank = /(?<!node[-_]?)rank[-_]?(\d{1,7})(?!.*rank[-_]?\d)/i.exec(head.name)?.[1];
  return {
    rank: rank === undefined ? null : Number(rank),
    year: isLastYear ? year - 1 : year,
    tasksAreRanks: !TORCHRUN.test(head.text),
  };
}

function recordWriter(
  part: PartWriter,
  settings: LogHeader['settings'],
): (record: LogRecord) => void {
  const logs = part.table(LOGS);
  const events = part.table(LOG_EVENTS);
  const steps = part.table(TRAIN_STEPS);
  const lastSteps = new Map<string, { step: number; covers: number }>();
  return ({ stream, time, line, rank, node, level, exact, lines }) => {
    const origin = { time, line, rank, node };
    const message = lines.join('\n').trimEnd();
    logs.add({ ...origin, level, message });
    // What follows an ordinary line may have been printed long after it.
    const isExact = exact && (lines.length === 1 || level !== 'INFO');
    for (const event of eventsOf(message)) events.add({ ...origin, exact: isExact, ...event });
    for (const [name, pattern] of Object.entries(SETTINGS)) {
      const value = pattern.exec(message)?.[1];
      if (value !== undefined) settings[name] = value.trim();
    }

    const found = parseStep(lines[0]!, Number(settings.sequence));
    if (!found) return;
    const { isMean, ...step } = found;
    const last = lastSteps.get(stream);
    const since = last && step.step > last.step ? step.step - last.step : last?.covers;
    const covers = isMean ? since : 1;
    lastSteps.set(stream, { step: step.step, covers: covers ?? 1 });
    steps.add({ ...origin, ...step, covers });
  };
}

export const logReader: TraceReader = {
  format: 'job-log',
  description: 'logs of training jobs',
  revision: 3,
  detect: isLog,

  async read(source, part) {
    const { mtime } = await stat(source.absolute);
    const facts = factsOf(source.head, mtime);
    const settings: LogHeader['settings'] = {};
    const joiner = new RecordJoiner(facts, recordWriter(part, settings));
    for await (const lines of lineBatches(source)) for (const line of lines) joiner.add(line);
    joiner.finish();
    warnOfGuessedEncoding(source, part);
    const log: LogHeader = {
      modified: mtime.getTime(),
      firstTime: joiner.firstTime,
      isYearGuessed: !joiner.hasYear,
      settings,
    };
    part.describe({ rank: facts.rank, attributes: { log } });
  },
};

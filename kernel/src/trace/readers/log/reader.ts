import { stat } from 'node:fs/promises';
import {
  LOG_EVENTS,
  type LogHeader,
  LOGS,
  TRAIN_STEPS,
} from '../../../../../schemas/job-tables.js';
import type { PartWriter } from '../../store/part-writer.js';
import type { Head, TraceReader } from '../reader.js';
import { LINE_END, lineBatches } from '../source.js';
import { eventsOf } from './events.js';
import { type Header, microsecondsOf, parseHeader, splitPrefixes } from './line.js';
import { type FileFacts, type LogRecord, RecordJoiner } from './records.js';
import { parseStep, STEP_LINE } from './steps.js';

const LOG_NAME = /(^|\/)(slurm-[\d_]+\.(out|err)|worker-[\w-]+\.(out|err)|std(out|err)\.log|log)$/;
const LOG_ENDING = /\.(log|out|err)(\.\w+)?$/;
const JOB_WORDS = /Config param \w+: |^NNODES=\d|JOB SUMMARY/m;
const TORCHRUN = /torch[./]distributed[./](run|elastic|launch)|\[(rank|default)\d+\]:/;
const SETTING = /Config param (model_name|steps|max_target_length): (.*)|\b(NNODES)=(\d+)/g;
const DAY_MS = 86_400_000;

function headersOf({ text }: Head): Header[] {
  return text.split(LINE_END).flatMap((line) => parseHeader(splitPrefixes(line).text) ?? []);
}

function isLog(head: Head): boolean {
  const { name, text } = head;
  // Notebooks, scripts and manuals quote log lines.
  if (text.trim() === '' || text.includes('\0') || /\.(ipynb|py|sh|js|md|ya?ml|html)$/.test(name))
    return false;
  if (LOG_NAME.test(name) || STEP_LINE.test(text) || JOB_WORDS.test(text)) return true;
  if (headersOf(head).some(({ level }) => level !== undefined)) return true;
  return LOG_ENDING.test(name) && eventsOf(text).length > 0;
}

function factsOf(head: Head, modified: Date): FileFacts {
  const headers = headersOf(head).filter(({ clock }) => clock);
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
    for (const [, param, text, name = param, value = text] of message.matchAll(SETTING))
      settings[name!] = value!.trim();

    const found = parseStep(lines[0]!);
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
  revision: 1,
  detect: isLog,

  async read(source, part) {
    const { mtime } = await stat(source.absolute);
    const facts = factsOf(source.head, mtime);
    const settings: LogHeader['settings'] = {};
    const joiner = new RecordJoiner(facts, recordWriter(part, settings));
    for await (const lines of lineBatches(source)) for (const line of lines) joiner.add(line);
    joiner.finish();
    const log: LogHeader = {
      modified: mtime.getTime(),
      firstTime: joiner.firstTime,
      isYearGuessed: !joiner.hasYear,
      settings,
    };
    part.describe({ rank: facts.rank, attributes: { log } });
  },
};

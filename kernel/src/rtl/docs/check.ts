/** `docs check`: what is missing from a design's documentation, or wrong in it. */
import path from 'node:path';
import { type Rule, RULES } from '../../../../schemas/config/check.js';
import type { Design, DesignUnit, Fsm, Module } from '../../../../schemas/design.js';
import type { Diagnostic, Severity } from '../../../../schemas/diagnostic.js';
import type { Context } from '../../io/context.js';
import { loadProject } from '../../io/project.js';
import { readText } from '../../io/text.js';
import { type DocCoverage, coverage, isDocumented, reaches } from './coverage.js';
import { ingest, type IngestOptions, sortDiagnostics } from '../ingest.js';
import { MAX_SOURCE_LINE } from '../preprocess/source-map.js';
import { registerMapsOf } from '../registers/maps.js';
import { unitsOf } from '../units.js';
import { checkTags, type Report } from './check-tags.js';

export interface CheckResult {
  schemaVersion: 1;
  /** There is no error, and coverage is not below `failUnder`. */
  passed: boolean;
  failUnder: number | null;
  coverage: DocCoverage;
  counts: Record<Severity, number>;
  diagnostics: Diagnostic[];
}

function checkMachine(module: Module, fsm: Fsm, report: Report): void {
  const machine = `${module.name}.${fsm.register}`;
  if (!isDocumented(fsm))
    report(
      'missing-fsm-doc',
      fsm,
      `The state machine ${machine} has no description. Add "\\fsm ${fsm.register} text".`,
    );
  for (const { name, line, reachable, terminal, intendedTerminal } of fsm.states) {
    const place = { file: fsm.file, line, word: name };
    // An error state that only a corrupted register falls into is meant to be unreachable too.
    if (!reachable && !(terminal && intendedTerminal)) {
      report(
        'unreachable-state',
        place,
        `No path leads from reset to state ${name} of ${machine}. Add a transition to it, or remove it.`,
      );
    }
    if (terminal && !intendedTerminal) {
      report(
        'terminal-state',
        place,
        `State ${name} of ${machine} has no way out. If that is meant, add "\\terminal ${name}".`,
      );
    }
    const isTerminalElsewhere = module.fsms.some(({ states }) =>
      states.some((each) => each.name === name && each.terminal),
    );
    if (intendedTerminal && !isTerminalElsewhere)
      report(
        'not-terminal',
        place,
        `State ${name} of ${machine} is marked terminal but has a way out. Remove the mark.`,
      );
  }
  for (const { expression, line } of new Map(
    fsm.unresolved.map((each) => [each.line, each]),
  ).values()) {
    report(
      'partial-fsm',
      { file: fsm.file, line },
      `The next state of ${machine} cannot be worked out here (${expression}), so its chart is partial.`,
    );
  }
}

function checkUnit(unit: DesignUnit, report: Report): void {
  if (!isDocumented(unit))
    report(
      'missing-module-doc',
      unit,
      `${unit.name} has no description. Put a doc comment above it.`,
    );
  const hasOpenFence = (unit.description.match(/^\s*```/gm)?.length ?? 0) % 2 === 1;
  if (hasOpenFence && unit.comment)
    report(
      'malformed-tag',
      unit.comment,
      'A code fence in this comment is never closed. Add a line of ```.',
    );
  if (!('fsms' in unit)) return;
  for (const each of unit.parameters.filter((parameter) => !isDocumented(parameter))) {
    report('missing-param-doc', each, `Parameter ${each.name} of ${unit.name} has no description.`);
  }
  for (const each of unit.ports.filter((port) => !isDocumented(port))) {
    report('missing-port-doc', each, `Port ${each.name} of ${unit.name} has no description.`);
  }
  for (const fsm of unit.fsms) checkMachine(unit, fsm, report);
}

/** The column of `word` in a line or, failing that, of the line's first word. */
function columnOf(sourceLine: string, word: string | undefined): number {
  const match = [...sourceLine.matchAll(/[\w$]+/g)].find(([text]) => text === word);
  return (match?.index ?? Math.max(0, sourceLine.search(/\S/))) + 1;
}

/** Gives each diagnostic its source line and, where it has none, a column. */
async function addSourceLines(
  diagnostics: Diagnostic[],
  words: Map<Diagnostic, string>,
  design: Design,
  { cwd, unsaved }: Context,
): Promise<void> {
  const encodings = new Map(design.files.map((file) => [file.path, file.encoding]));
  let current = '';
  let lines: string[] = [];
  for (const diagnostic of diagnostics) {
    const { file, line, sourceLine } = diagnostic;
    if (file === null || line === null || sourceLine !== undefined) continue;
    if (file !== current) {
      const absolute = path.resolve(cwd, file);
      const text = unsaved?.get(absolute) ?? (await readText(absolute, encodings.get(file))).text;
      lines = text.split(/\r\n?|\n/);
    }
    current = file;
    diagnostic.sourceLine = (lines[line - 1] ?? '').trimEnd().slice(0, MAX_SOURCE_LINE);
    diagnostic.column ??= columnOf(diagnostic.sourceLine, words.get(diagnostic));
  }
}

export async function checkDocs(
  options: IngestOptions & { failUnder?: number },
  context: Context,
): Promise<CheckResult> {
  const design = await ingest(options, context);
  const { config, root } = await loadProject(context.cwd, [
    ...(options.paths ?? []),
    ...(options.fileList ?? []),
  ]);
  const found = [...design.diagnostics, ...registerMapsOf(design).diagnostics];
  const words = new Map<Diagnostic, string>();
  const report: Report = (code, { file, line, column, word }, message) => {
    const diagnostic: Diagnostic = { severity: RULES[code][0], code, file, line, column, message };
    found.push(diagnostic);
    if (word !== undefined) words.set(diagnostic, word);
  };
  for (const unit of unitsOf(design)) {
    checkUnit(unit, report);
    checkTags(unit, design, { cwd: context.cwd, root }, report);
  }
  const sorted = sortDiagnostics(found);
  await addSourceLines(sorted, words, design, context);
  const diagnostics = sorted.flatMap((diagnostic) => {
    const severity = config.check?.rules?.[diagnostic.code as Rule] ?? diagnostic.severity;
    return severity === 'off' ? [] : [{ ...diagnostic, severity }];
  });
  const counts = { error: 0, warning: 0, info: 0 };
  for (const { severity } of diagnostics) counts[severity]++;
  const failUnder = options.failUnder ?? config.check?.fail_under ?? null;
  const covered = coverage(design);
  return {
    schemaVersion: 1,
    passed: counts.error === 0 && reaches(covered, failUnder),
    failUnder,
    coverage: covered,
    counts,
    diagnostics,
  };
}

import { existsSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { test } from '@jest/globals';
import { createContext } from '../../src/io/context.js';
import { builtModule, packageRoot } from '../../src/io/paths.js';
import { findProgram, type ProgramOptions, runProgram } from '../../src/io/process.js';
import { ensureRequirements } from '../../src/io/python.js';

/** A new folder holding `files`, removed when the run ends. */
export function scratchFolder(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(path.join(process.env.PCCX_TEST_SCRATCH!, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

/** Runs the built CLI. */
export function pccx(args: string[], options: ProgramOptions = {}) {
  return runProgram(process.execPath, [builtModule('cli/pccx.js'), ...args], options);
}

/** The Python that has the packages in `tools.in`, which only tests and checks need. */
export function testPython() {
  return ensureRequirements(
    path.join(packageRoot, 'kernel/test/support/tools.txt'),
    createContext(),
  );
}

function skipped(reason: string) {
  return (name: string, body: () => void | Promise<void>) =>
    test.skip(`${name} (skipped: ${reason})`, body);
}

/** `test`, for tests that need a system tool. Without the tool they are skipped, or fail in CI. */
export function testWithTool(...tools: string[]) {
  const tool = tools.find((name) => !findProgram(name));
  if (!tool) return test;
  if (process.env.CI !== 'true') return skipped(`${tool} is not installed`);
  return (name: string) =>
    test(name, () => {
      throw new Error(`${tool} is not installed, and CI must run every test`);
    });
}

/** A reference sample. They lie beside the checkout, outside the repository. */
export function samplePath(relative: string) {
  return path.join(packageRoot, '../shared/data', relative);
}

/** `test`, for tests on the reference samples. Without them they are skipped. */
export const testWithSamples = existsSync(samplePath('.'))
  ? test
  : skipped('the reference samples are absent');

import { chmod, lstat, readFile, rename, rm } from 'node:fs/promises';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { writeAtomically } from '../../io/atomic.js';
import { UserError } from '../../io/errors.js';
import { builtModule } from '../../io/paths.js';
import { runProgram } from '../../io/process.js';
import { shellQuote } from '../../io/words.js';

/** After the commit rather than before it, so that a slow or failing build never blocks one. */
const HOOK = 'post-commit';
/** A hook that is not a shell script is kept under this name, and called from the new one. */
const KEPT_SUFFIX = '.before-pccx';
const SHELL_SHEBANG = /^#![^\n]*\b(sh|bash|dash|zsh)\b[^\n]*\n/;
const EMPTY_HOOK = '#!/bin/sh\n';
const CHAINING_HOOK = `${EMPTY_HOOK}if [ -x "$0${KEPT_SUFFIX}" ]; then exec "$0${KEPT_SUFFIX}" "$@"; fi\n`;

export interface HookPlace {
  /** Absolute. */
  file: string;
  /** The project's folder from the top of the work tree, where git runs hooks. */
  folder: string;
}

/** Undefined outside a git repository, or without git. */
export async function findHook(projectRoot: string): Promise<HookPlace | undefined> {
  const result = await runProgram(
    'git',
    ['rev-parse', '--git-path', `hooks/${HOOK}`, '--show-prefix'],
    { cwd: projectRoot },
  ).catch(() => undefined);
  if (result?.status !== 0) return undefined;
  const [file = '', prefix] = result.stdout.split('\n');
  return { file: path.resolve(projectRoot, file), folder: `./${prefix ?? ''}` };
}

/** One line for each project, so that several in a repository can share the hook. */
function marker({ folder }: HookPlace): string {
  return `# pccx docs for ${JSON.stringify(folder)}`;
}

/** Latin-1 keeps every byte of somebody else's script, whatever its encoding. */
function asBytes(text: string): string {
  return Buffer.from(text).toString('latin1');
}

function withoutOurLine(script: string, place: HookPlace): string {
  return script
    .split('\n')
    .filter((line) => !line.endsWith(asBytes(marker(place))))
    .join('\n');
}

function readScript(file: string): Promise<string | undefined> {
  return readFile(file, 'latin1').catch(() => undefined);
}

async function hasHook(place: HookPlace): Promise<boolean> {
  const script = await readScript(place.file);
  return script !== undefined && withoutOurLine(script, place) !== script;
}

export async function installHook(place: HookPlace): Promise<void> {
  const status = await lstat(place.file).catch(() => undefined);
  let script = (await readScript(place.file)) ?? EMPTY_HOOK;
  // A link may lead to a shared script, and a hook without its x bit is switched off: neither is edited.
  if (status && !(status.isFile() && SHELL_SHEBANG.test(script) && status.mode & 0o100)) {
    const kept = place.file + KEPT_SUFFIX;
    if (existsSync(kept))
      throw new UserError(
        `${kept} is in the way of keeping your ${HOOK} hook. Move one of the two.`,
      );
    await rename(place.file, kept);
    script = CHAINING_HOOK;
  }
  const pccx = [process.execPath, builtModule('cli/pccx.js')].map(shellQuote).join(' ');
  const line = asBytes(
    `(cd ${shellQuote(place.folder)} && ${pccx} docs emit) || true ${marker(place)}\n`,
  );
  // Right after the first line, since the rest may end in `exit` or `exec`.
  const edited = withoutOurLine(script, place).replace(SHELL_SHEBANG, (shebang) => shebang + line);
  await writeAtomically(place.file, Buffer.from(edited, 'latin1'));
  await chmod(place.file, (await lstat(place.file)).mode | 0o111);
}

/** Leaves the hook as it was before `installHook`. */
export async function removeHook(place: HookPlace): Promise<void> {
  if (!(await hasHook(place))) return;
  const rest = withoutOurLine((await readScript(place.file)) ?? '', place);
  if (rest === CHAINING_HOOK && (await lstat(place.file + KEPT_SUFFIX).catch(() => undefined)))
    await rename(place.file + KEPT_SUFFIX, place.file);
  else if (rest === EMPTY_HOOK) await rm(place.file);
  else await writeAtomically(place.file, Buffer.from(rest, 'latin1'));
}

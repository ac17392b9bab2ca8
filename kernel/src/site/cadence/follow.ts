import type { Cadence } from '../../../../schemas/config/docs.js';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { relativePath } from '../../io/paths.js';
import { loadProject, type Project } from '../../io/project.js';
import { type EmitResult, emitSite } from '../emit.js';
import { findHook, installHook, removeHook } from './hook.js';
import { watchSite } from './watch.js';

export interface HookResult {
  schemaVersion: 1;
  file: string;
  installed: boolean;
}

export type CadenceStatus = EmitResult & {
  cadence: Cadence;
  url: string | null;
  hook: string | null;
};

async function requireProject(cwd: string): Promise<Project> {
  const project = await loadProject(cwd);
  if (project.configFile) return project;
  throw new UserError(
    'There is no pccx.toml here to say what to build. Write one with "pccx docs port PATH".',
  );
}

export async function setHook(installed: boolean, { cwd }: Context): Promise<HookResult> {
  const { root } = await requireProject(cwd);
  const place = await findHook(root);
  if (!place)
    throw new UserError(
      `${root} is not in a git repository, or git is not installed. Run "git init" there first.`,
    );
  await (installed ? installHook : removeHook)(place);
  return { schemaVersion: 1, file: relativePath(cwd, place.file), installed };
}

/** Builds the site, and sets up whatever keeps it current at the cadence in `pccx.toml`. */
export async function followCadence(
  port: number | undefined,
  context: Context,
): Promise<{ status: CadenceStatus; finished: Promise<void> }> {
  const { root, config } = await requireProject(context.cwd);
  const cadence = config.docs?.cadence ?? 'demand';
  const hook = cadence === 'commit' ? (await setHook(true, context)).file : null;
  const formerHook = hook === null && (await findHook(root));
  if (formerHook) await removeHook(formerHook);

  if (cadence === 'save') {
    const { status, finished } = await watchSite({ port }, context);
    return { status: { ...status, cadence, hook }, finished };
  }
  return {
    status: { ...(await emitSite({}, context)), cadence, hook, url: null },
    finished: Promise.resolve(),
  };
}

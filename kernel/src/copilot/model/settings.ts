import { realpath } from 'node:fs/promises';
import type { CopilotConfig } from '../../../../schemas/config/copilot.js';
import { UserError } from '../../io/errors.js';
import { loadProject } from '../../io/project.js';

const DEFAULT_ADDRESS = 'https://api.anthropic.com';
const DEFAULT_MODEL = 'claude-sonnet-5-5';
const DEFAULT_BUDGET = 100_000;

export const HOW_TO_ADD_KEY =
  'Set ANTHROPIC_API_KEY in the environment that starts pccx or JupyterLab.';

export interface ProjectOptions {
  paths?: readonly string[];
  fileList?: readonly string[];
}

export interface ModelOptions extends ProjectOptions {
  model?: string;
  budget?: number;
}

/** It holds no key, so it is safe to show and to store. */
export interface Settings {
  /** The project's root, with links resolved. */
  project: string;
  config: CopilotConfig;
  address: string;
  model: string;
  budget: number;
}

export function apiKey(): string | undefined {
  return process.env.ANTHROPIC_API_KEY?.trim() || undefined;
}

/** Only the user's environment can change it: no file and no option does. */
function modelAddress(): string {
  const given = process.env.ANTHROPIC_BASE_URL?.trim() || DEFAULT_ADDRESS;
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search) {
    throw new UserError(
      'ANTHROPIC_BASE_URL must be an http or https address without a password or a query. Mend it, or unset it.',
    );
  }
  return `${url.origin}${url.pathname}`.replace(/\/+$/, '');
}

export async function findProject(
  { paths = [], fileList = [] }: ProjectOptions,
  cwd: string,
): Promise<Pick<Settings, 'project' | 'config'>> {
  const { root, config } = await loadProject(cwd, [...paths, ...fileList]);
  return { project: await realpath(root), config: config.copilot ?? {} };
}

export async function loadModelSettings(options: ModelOptions, cwd: string): Promise<Settings> {
  const { project, config } = await findProject(options, cwd);
  const budget = options.budget ?? config.budget ?? DEFAULT_BUDGET;
  const model = options.model ?? config.model ?? DEFAULT_MODEL;
  return { project, config, address: modelAddress(), model, budget };
}

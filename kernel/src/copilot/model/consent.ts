/** The user's agreement to send a project's data. It is kept with the user, never in the project. */
import { readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { Consent, COPILOT_VERSION, type ModelStatus } from '../../../../schemas/copilot.js';
import { writeAtomically } from '../../io/atomic.js';
import { contentHash } from '../../io/cache.js';
import { relativePath, stateFolder } from '../../io/paths.js';
import { apiKey, type Settings } from './settings.js';

export const DISCLOSURE: readonly string[] = [
  'copilot propose sends the source of each module, with its comments, and its parameters, ports, instances and state machines.',
  "copilot ask sends your question, the summary of the trace, and the names and descriptions of the design's modules. On the model's request it also sends findings, rows of the trace's tables, and any module's file name, parameters, ports, connections and state machines.",
];

function consentFile({ project }: Settings): string {
  return path.join(stateFolder(), 'consent', `${contentHash(project)}.json`);
}

function consentTo({ project, address }: Settings): Consent {
  return { version: COPILOT_VERSION, project, address, disclosure: [...DISCLOSURE] };
}

/** A record that is damaged, or is for another address or an earlier disclosure, is no consent. */
export async function hasConsent(settings: Settings): Promise<boolean> {
  try {
    const stored = Consent.parse(JSON.parse(await readFile(consentFile(settings), 'utf8')));
    return JSON.stringify(stored) === JSON.stringify(consentTo(settings));
  } catch {
    return false;
  }
}

export async function giveConsent(settings: Settings): Promise<void> {
  await writeAtomically(consentFile(settings), JSON.stringify(consentTo(settings), null, 2));
}

export async function revokeConsent(settings: Settings): Promise<void> {
  await rm(consentFile(settings), { force: true });
}

export async function modelStatus(settings: Settings, cwd: string): Promise<ModelStatus> {
  return {
    project: relativePath(cwd, settings.project),
    address: settings.address,
    model: settings.model,
    hasKey: apiKey() !== undefined,
    hasConsent: await hasConsent(settings),
    disclosure: [...DISCLOSURE],
  };
}

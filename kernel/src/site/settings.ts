import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Language } from '../../../schemas/config/docs.js';
import type { Design } from '../../../schemas/design.js';
import { isInside } from '../io/paths.js';
import type { Project } from '../io/project.js';
import { unitsOf } from '../rtl/units.js';

const DEFAULT_OUTPUT = '_build/docs';

/** Folders whose name says nothing about the design in them. */
const GENERIC_FOLDER = /^(rtl|src|source|sources|hdl|hw|hardware|verilog|sv|design|ip|cores?)$/i;

export interface SiteSettings {
  title: string;
  languages: Language[];
  /** False for a site of pages and notebooks alone, which opens on its README. */
  hasDesign: boolean;
  /** Absolute. The folder that source paths are shown from, and where the README is looked for. */
  home: string;
  project: Project;
  /** What the design's own paths are relative to. */
  cwd: string;
}

/** Absolute. `-o` wins over `pccx.toml`. */
export function outputFolder(project: Project, cwd: string, given: string | undefined): string {
  return given === undefined
    ? path.resolve(project.root, project.config.docs?.output ?? DEFAULT_OUTPUT)
    : path.resolve(cwd, given);
}

export function siteLanguages(project: Project, given: Language | undefined): Language[] {
  return given ? [given] : [...new Set(project.config.docs?.languages ?? (['en', 'ko'] as const))];
}

/** Without a `pccx.toml`: the folder that holds all the units or, for `name/hw/rtl`, `name`. */
function findHome(design: Design, cwd: string): string {
  const files = unitsOf(design).map(({ file }) => path.resolve(cwd, file));
  let home = files[0] ? path.dirname(files[0]) : cwd;
  const mustClimb = (): boolean =>
    !files.every((file) => isInside(home, file)) ||
    (GENERIC_FOLDER.test(path.basename(home)) && !existsSync(path.join(home, '.git')));
  while (mustClimb() && home !== path.dirname(home)) home = path.dirname(home);
  return home;
}

export function siteSettings(
  design: Design,
  project: Project,
  languages: Language[],
  cwd: string,
): SiteSettings {
  const home = project.configFile ? project.root : findHome(design, cwd);
  return {
    title: project.config.title?.trim() || path.basename(home) || 'Design',
    languages,
    hasDesign: design.files.length > 0,
    home,
    project,
    cwd,
  };
}

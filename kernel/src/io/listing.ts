import { type Dirent, readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { compareText } from './words.js';

export interface Entry {
  name: string;
  /** A folder, or a link to one. */
  isFolder: boolean;
  isLink: boolean;
}

function leadsToFolder(folder: string, entry: Dirent): boolean {
  try {
    return entry.isSymbolicLink()
      ? statSync(path.join(folder, entry.name)).isDirectory()
      : entry.isDirectory();
  } catch {
    return false;
  }
}

/** What a folder holds, in order; nothing when it cannot be read. */
export function entriesOf(folder: string): Entry[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .map((entry) => ({
        name: entry.name,
        isFolder: leadsToFolder(folder, entry),
        isLink: entry.isSymbolicLink(),
      }))
      .sort((left, right) => compareText(left.name, right.name));
  } catch {
    return [];
  }
}

/** Reads a leading `~` as a shell does. */
export function withHome(file: string): string {
  return /^~(\/|$)/.test(file) ? homedir() + file.slice(1) : file;
}

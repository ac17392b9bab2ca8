import path from 'node:path';
import type { Design } from '../../../schemas/design.js';

export { anchorOf } from '../render/manual/document.js';

const MAX_SLUG_LENGTH = 80;
/** Windows cannot hold files with these names. */
const DEVICE_NAMES = /^(con|prn|aux|nul|com\d|lpt\d)$/i;

/** A file name that is safe in a URL, a toctree and on every file system. */
export function slug(name: string): string {
  const plain = [
    ...name
      .normalize('NFC')
      .replace(/[^\p{L}\p{N}_-]+/gu, '-')
      .replace(/^-+|-+$/g, ''),
  ];
  const short = plain.slice(0, MAX_SLUG_LENGTH).join('') || 'page';
  return DEVICE_NAMES.test(short) ? `${short}-` : short;
}

/** Hands out names that stay distinct on a file system that ignores case. */
export class UniqueNames {
  private readonly taken = new Set<string>();

  claim(wanted: string): string {
    let name = wanted;
    for (let copy = 2; this.taken.has(name.toLowerCase()); copy++) name = `${wanted}-${copy}`;
    this.taken.add(name.toLowerCase());
    return name;
  }
}

/** The page of each design unit, by id, without an extension: `modules/ibex_core`. */
export function unitPages(design: Design): Map<string, string> {
  const names = new UniqueNames();
  const folders = ['modules', 'interfaces', 'packages'] as const;
  return new Map(
    folders.flatMap((folder) =>
      design[folder].map(({ id, name }) => [id, names.claim(`${folder}/${slug(name)}`)] as const),
    ),
  );
}

/** The address of `target`, a path from the root of the site, as seen from the page `from`. */
export function addressFrom(from: string, target: string, anchor?: string): string {
  const relative = path.posix.relative(path.posix.dirname(`/${from}`), `/${target}`);
  return (
    relative.split('/').map(encodeURIComponent).join('/') +
    (anchor ? `#${encodeURIComponent(anchor)}` : '')
  );
}

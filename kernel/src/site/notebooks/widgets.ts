import path from 'node:path';
import { packageRoot } from '../../io/paths.js';
import { type Files, readFiles } from '../build/owned-files.js';

/** Beside the languages' folders, since the SQL engine is too large to publish twice. */
export const WIDGETS_FOLDER = '_widgets';

/** What brings a notebook's outputs to life, by path from the root of the published site. */
export function widgetFiles(): Files {
  const files = readFiles(path.join(packageRoot, 'dist/widgets'), (name) => !name.startsWith('.'));
  return new Map([...files].map(([name, content]) => [`${WIDGETS_FOLDER}/${name}`, content]));
}

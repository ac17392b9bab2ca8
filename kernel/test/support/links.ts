import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

function attributes(file: string, names: string) {
  const tags = readFileSync(file, 'utf8').match(/<[a-z][^<>]*>/g) ?? [];
  return tags.flatMap((tag) =>
    [...tag.matchAll(new RegExp(`\\s(?:${names})="([^"]*)"`, 'g'))].map(([, value]) => ({
      tag,
      value: value!.replaceAll('&amp;', '&'),
    })),
  );
}

/** Every link that leads nowhere, is absolute, or loads something from another host; and how many were tried. */
export function checkLinks(folder: string) {
  const pages = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.html'),
  );
  const anchors = new Map(
    pages.map((page) => [
      path.join(folder, page),
      new Set(attributes(path.join(folder, page), 'id').map(({ value }) => value)),
    ]),
  );
  const broken: string[] = [];
  let checked = 0;
  for (const page of pages) {
    for (const { tag, value } of attributes(path.join(folder, page), 'href|src|action')) {
      const url = new URL(value, pathToFileURL(path.join(folder, page)));
      const anchor = decodeURIComponent(url.hash.slice(1));
      const isGood =
        url.protocol === 'file:'
          ? !value.startsWith('/') &&
            existsSync(fileURLToPath(url)) &&
            (anchor === '' || anchors.get(fileURLToPath(url))?.has(anchor))
          : tag.startsWith('<a ') && ['http:', 'https:', 'mailto:'].includes(url.protocol);
      if (!isGood) broken.push(`${page}: ${value}`);
      checked++;
    }
  }
  return { broken, checked };
}

import path from 'node:path';
import type { DesignUnit } from '../../../../schemas/design.js';
import { groupBy } from '../../io/groups.js';
import { compareText } from '../../io/words.js';
import { markup, table } from '../html.js';
import { type Chapter, entryFor, type NavigationEntry } from '../navigation.js';
import { Page } from '../page.js';
import { anchorOf } from '../paths.js';
import type { Site } from '../site.js';

/** Up to this many units, the sidebar lists them without groups. */
const MAX_UNGROUPED = 32;
/** A larger folder is split, so that the sidebar of a page does not grow with the design. */
const MAX_GROUP = 150;

interface Group<Unit> {
  title: string;
  units: Unit[];
}

/** Drops the leading and trailing folders that every path shares: `hw/ip/uart/rtl` becomes `uart`. */
function distinguishingParts(folders: string[]): string[] {
  let parts = folders.map((folder) => folder.split('/'));
  for (const end of [0, -1]) {
    while (parts.every((each) => each.length > 0 && each.at(end) === parts[0]?.at(end))) {
      parts = parts.map((each) => each.toSpliced(end, 1));
    }
  }
  return parts.map((each) => each.join('/') || '.');
}

function groupByFolder<Unit extends DesignUnit>(site: Site, units: Unit[]): Group<Unit>[] {
  const byName = units.toSorted((left, right) =>
    compareText(left.name.toLowerCase(), right.name.toLowerCase()),
  );
  const folders = [
    ...groupBy(byName, ({ file }) => path.posix.dirname(site.sources.label(file))),
  ].sort(([left], [right]) => compareText(left, right));
  if (units.length <= MAX_UNGROUPED || (folders.length === 1 && units.length <= MAX_GROUP))
    return [{ title: '', units: byName }];
  const titles = distinguishingParts(folders.map(([folder]) => folder));
  return folders.flatMap(([, members], position) => {
    const title = titles[position] === '.' ? site.words.topFolder : (titles[position] ?? '');
    const pieces = Math.ceil(members.length / MAX_GROUP);
    return Array.from({ length: pieces }, (_, piece) => {
      const slice = members.slice(piece * MAX_GROUP, (piece + 1) * MAX_GROUP);
      return { title: pieces === 1 ? title : `${title} (${slice[0]?.name}…)`, units: slice };
    });
  });
}

/** A page that lists units with their first sentences, followed by the page of each. */
export function unitChapter<Unit extends DesignUnit>(
  site: Site,
  folder: 'modules' | 'interfaces' | 'packages',
  units: Unit[],
  pageOf: (site: Site, unit: Unit) => Page,
): Chapter {
  const { words } = site;
  const listing = new Page(folder, words[folder]);
  const pages = [listing];
  const entries: NavigationEntry[] = [];
  for (const group of groupByFolder(site, units)) {
    const anchor = anchorOf('folder', group.title);
    if (group.title) listing.heading(group.title).add(markup`<span id="${anchor}"></span>`);
    listing.add(
      table(group.units, [
        {
          title: words.column.name,
          kind: 'name',
          cell: ({ name, id }) => site.unitLink(listing, name, id),
        },
        {
          title: words.column.description,
          kind: 'prose',
          cell: (unit) => site.summary(listing, unit),
        },
      ]),
    );
    const members = group.units.map((unit) => pageOf(site, unit));
    const children = members.map((page) => entryFor(page));
    pages.push(...members);
    entries.push(
      ...(group.title ? [{ title: group.title, page: folder, anchor, children }] : children),
    );
  }
  const all = { ...entryFor(listing), title: words.all[folder] };
  return {
    pages: units.length > 0 ? pages : [],
    navigation: { caption: words[folder], entries: units.length > 0 ? [all, ...entries] : [] },
  };
}

import type { Page } from './page.js';

/** One line of the sidebar. The Sphinx extension renders these. */
export interface NavigationEntry {
  title: string;
  page: string;
  anchor: string;
  children: NavigationEntry[];
}

export interface NavigationSection {
  caption: string;
  entries: NavigationEntry[];
}

/** Pages that belong together, in reading order, with their part of the sidebar. */
export interface Chapter {
  pages: Page[];
  navigation: NavigationSection;
}

export function entryFor({ title, path }: Page, children: NavigationEntry[] = []): NavigationEntry {
  return { title, page: path, anchor: '', children };
}

/** A chapter whose sidebar simply lists its pages. */
export function chapter(caption: string, pages: Page[]): Chapter {
  return { pages, navigation: { caption, entries: pages.map((page) => entryFor(page)) } };
}

// What pccx writes in a site's output folder. Each has a folder for each language.

export const HTML_FOLDER = 'html';
export const SOURCE_FOLDER = 'source';
/** Sphinx works here, apart from the published site, so a failed build leaves that as it was. */
export const WORK_FOLDER = '.pccx-build';

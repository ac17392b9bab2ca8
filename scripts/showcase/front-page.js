// The page that links the sites. Its links, titles and pictures are taken from what was built.
import path from 'node:path';
import { escapeHtml } from './built.js';
import { manualSections } from './sites.js';

/** @typedef {import('./sites.js').Site} Site */
/** @typedef {import('./sites.js').Manual} Manual */
/** @typedef {Site & { title: string, about: string, picture: Picture }} DesignSite */
/** @typedef {{ page: string, title: string }} Picture A figure, by its page and the start of its title. */

/**
 * @param {Site} site
 * @param {string} name
 * @param {RegExp} pattern
 * @returns {string} The first group that the pattern finds in the page, as HTML.
 */
function excerpt({ files }, name, pattern) {
  const found = pattern.exec(String(files.get(name)))?.[1];
  if (found === undefined) throw new Error(`${name} holds nothing that matches ${pattern}`);
  return found;
}

/**
 * @param {Site} site
 * @param {string} name
 * @param {string} html
 * @returns {string}
 */
function link({ folder }, name, html) {
  return `<a href="${escapeHtml(encodeURI(`${folder}/${name}`))}">${html}</a>`;
}

/**
 * @param {Site} site
 * @param {string} name
 * @returns {string}
 */
function pageLink(site, name) {
  return link(site, name, excerpt(site, name, /<h1>([^<]*)/));
}

/**
 * @param {DesignSite} site
 * @returns {string}
 */
function designCard(site) {
  const { page, title } = site.picture;
  const figure = excerpt(site, page, new RegExp(`(<svg[^>]*>\\s*<title>${title}[^]*?</svg>)`));
  const manuals = [...site.files.keys()]
    .filter((name) => name.endsWith('.pdf'))
    .sort()
    .map((name) =>
      link(site, name, name.startsWith('ko/') ? 'ISA 매뉴얼 (PDF)' : 'ISA manual (PDF)'),
    );
  return `<article class="design">
  <div>
    <h3>${escapeHtml(site.title)}</h3>
    <p>${escapeHtml(site.about)}</p>
    <p class="muted">${site.modules} modules, ${site.pages} pages in each language</p>
    <p class="buttons">${link(site, 'en/index.html', 'English site')} ${link(site, 'ko/index.html', '한국어 사이트')} ${manuals.join(' ')}</p>
  </div>
  <figure>${figure.replaceAll('<a href="', `<a href="${site.folder}/${path.posix.dirname(page)}/`)}</figure>
</article>`;
}

/**
 * @param {Manual} manual
 * @returns {string}
 */
function notebookCards(manual) {
  const cards = manual.notebooks.map((file) => {
    const name = `en/notebooks/${path.parse(file).name}.html`;
    const lead = excerpt(manual, name, /<h1>[^]*?<p>([^]*?)<\/p>/);
    return `<article><h3>${pageLink(manual, name)}</h3><p>${lead}</p></article>`;
  });
  return cards.join('\n');
}

/**
 * @param {Manual} manual
 * @returns {string}
 */
function manualContents(manual) {
  const sections = manualSections().map(({ title, pages = [] }) => {
    const names = pages.map((page) => page.replace(/^.*\/(.*)\.md$/, 'en/guides/$1.html'));
    const items = names.map((name) => `<li>${pageLink(manual, name)}</li>`);
    return `<div><h3>${escapeHtml(title)}</h3><ul>${items.join('')}</ul></div>`;
  });
  return sections.join('\n');
}

/**
 * @param {Manual} manual
 * @param {DesignSite[]} designs
 * @returns {string}
 */
export function frontPage(manual, designs) {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<title>pccx showcase</title>
<link rel="stylesheet" href="showcase.css">
<header>
  <h1>pccx</h1>
  <p>A TypeScript Jupyter kernel and workbench for people who build accelerators and run models on them. pccx made every site, diagram and PDF below.</p>
  <p class="buttons">${link(manual, 'en/index.html', 'Read the manual')} ${link(manual, 'en/guides/install.html', 'Install')}</p>
</header>
<main>
  <h2>From SystemVerilog to a site and an ISA manual</h2>
  <p class="muted">Each is the work of one <code>pccx docs emit</code>.</p>
  ${designs.map(designCard).join('\n')}
  <h2>Notebooks</h2>
  <p class="muted">They were run for this build. Their diagrams, charts and tables work with no kernel.</p>
  <div class="cards">${notebookCards(manual)}</div>
  <h2>The manual</h2>
  <div class="contents">${manualContents(manual)}</div>
</main>
<footer class="muted">Built with <code>npm run showcase</code>.</footer>
</html>
`;
}

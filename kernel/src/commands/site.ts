import type { View } from '../../../schemas/view.js';
import { hasErrors } from '../io/severity.js';
import { count } from '../io/words.js';
import type { EmitResult } from '../site/emit.js';
import { serviceCommand, valueCommand } from './command.js';
import { language, outputFolder, port } from './common-options.js';
import { condensedDiagnostics } from './design/diagnostics.js';
import { designOptions } from './design-options.js';

const LANGUAGE_NAMES = { en: 'English', ko: 'Korean' };

const siteOptions = {
  ...designOptions,
  output: {
    ...outputFolder,
    help: 'Folder for the site; by default docs.output in pccx.toml, or _build/docs',
  },
  language: { ...language, help: 'Build one language only' },
} as const;

const portOption = {
  ...port,
  help: 'Port to serve on; by default 8310, or any that is free',
} as const;

/** A site's path is text, not a link: JupyterLab would open the page without its styles. */
function siteView(
  { title, modules, pages, sites, diagnostics }: EmitResult,
  url?: string | null,
): View {
  const places = sites.map(
    ({ language, source, html }) =>
      `${LANGUAGE_NAMES[language]} ${html ? 'site' : 'sources'}: ${html ?? source}`,
  );
  const next = url
    ? `Serving at ${url} and rebuilding on every save.`
    : 'Open it in a browser, or serve it with `pccx docs watch`.';
  return [
    ...condensedDiagnostics(diagnostics),
    {
      type: 'text',
      text: [
        `${title}: ${count(pages, 'page')}${modules > 0 ? ` for ${count(modules, 'module')}` : ''}.`,
        ...places,
      ].join('\n'),
    },
    ...(sites.some(({ html }) => html) ? [{ type: 'prose', markdown: next } as const] : []),
  ];
}

const emit = valueCommand({
  name: 'docs emit',
  summary: 'Build a documentation site from a design',
  options: {
    ...siteOptions,
    noHtml: { type: 'boolean', help: 'Stop at the MyST sources; needs no Python' },
    execute: {
      type: 'boolean',
      help: 'Run the notebooks listed in pccx.toml, rather than take their saved outputs',
    },
  },
  run: async (options, context) => (await import('../site/emit.js')).emitSite(options, context),
  view: (result) => siteView(result),
  failed: ({ diagnostics }) => hasErrors(diagnostics),
});

const watch = serviceCommand({
  name: 'docs watch',
  summary: 'Serve the site on loopback, and rebuild and reload it on every save',
  options: { ...siteOptions, port: portOption },
  run: async (options, context) =>
    (await import('../site/cadence/watch.js')).watchSite(options, context),
  view: (status) => siteView(status, status.url),
});

const hook = valueCommand({
  name: 'docs hook',
  summary: 'Install a git hook that rebuilds the site after each commit',
  options: { remove: { type: 'boolean', help: 'Take the hook out again' } },
  run: async ({ remove }, context) =>
    (await import('../site/cadence/follow.js')).setHook(!remove, context),
  view: ({ file, installed }) => [
    {
      type: 'text',
      text: installed
        ? `${file} rebuilds the site after each commit.`
        : 'Commits do not rebuild the site.',
    },
  ],
});

const auto = serviceCommand({
  name: 'docs auto',
  summary: 'Build the site at the cadence set in pccx.toml: once, on save or at commit',
  options: { port: portOption },
  run: async (options, context) =>
    (await import('../site/cadence/follow.js')).followCadence(options.port, context),
  view: (status) => [
    ...siteView(status, status.url),
    ...(status.hook
      ? [{ type: 'text', text: `${status.hook} rebuilds the site after each commit.` } as const]
      : []),
  ],
});

export const siteCommands = [emit, watch, hook, auto] as const;

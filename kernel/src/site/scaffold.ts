import { existsSync } from 'node:fs';
import path from 'node:path';
import { writeAtomically } from '../io/atomic.js';
import { relativePath } from '../io/paths.js';
import { repositoryOf } from '../io/project.js';

export interface ScaffoldOptions {
  /** Write a GitHub Pages workflow. */
  pages: boolean;
  /** Write `docs/Makefile`. */
  makefile: boolean;
}

export interface ScaffoldFile {
  /** Absolute. */
  file: string;
  /** `kept`: a file of that name was already there, and is untouched. */
  action: 'written' | 'kept';
}

const MAKEFILE = `# Settings are in ../pccx.toml.
PCCX ?= pccx

.PHONY: auto html watch check isa-pdf

# Follows docs.cadence.
auto:
\tcd .. && $(PCCX) docs auto

html:
\tcd .. && $(PCCX) docs emit

watch:
\tcd .. && $(PCCX) docs watch

check:
\tcd .. && $(PCCX) docs check

isa-pdf:
\tcd .. && $(PCCX) isa pdf
`;

function workflow(projectFolder: string): string {
  return `# Publishes the pccx site. Two settings are needed in the repository:
#   Pages: set the source to "GitHub Actions".
#   Variables: set PCCX_PACKAGE to the git URL or tarball that you installed pccx from.
name: docs
on:
  push:
    branches: [main, master]
  workflow_dispatch:
permissions:
  contents: read
  pages: write
  id-token: write
concurrency: pages
jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: \${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: recursive
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm install --prefix "$RUNNER_TEMP/pccx" "\${PCCX_PACKAGE:?set this repository variable}"
        env:
          PCCX_PACKAGE: \${{ vars.PCCX_PACKAGE }}
      - run: '"$RUNNER_TEMP/pccx/node_modules/.bin/pccx" docs emit -o "$RUNNER_TEMP/site"'
        working-directory: ${JSON.stringify(projectFolder)}
      - uses: actions/upload-pages-artifact@v3
        with:
          path: \${{ runner.temp }}/site/html
      - id: deploy
        uses: actions/deploy-pages@v4
`;
}

/** Writes the files that automate a project's site. `root` is the absolute folder of its `pccx.toml`. */
export async function writeScaffold(
  root: string,
  options: ScaffoldOptions,
): Promise<ScaffoldFile[]> {
  const wanted = new Map<string, string>();
  if (options.makefile) wanted.set(path.join(root, 'docs/Makefile'), MAKEFILE);
  if (options.pages) {
    // GitHub reads workflows only at the top of a repository.
    const repository = repositoryOf(root) ?? root;
    wanted.set(
      path.join(repository, '.github/workflows/pccx-docs.yml'),
      workflow(relativePath(repository, root)),
    );
  }
  const files: ScaffoldFile[] = [];
  for (const [file, content] of wanted) {
    const action = existsSync(file) ? 'kept' : 'written';
    if (action === 'written') await writeAtomically(file, content);
    files.push({ file, action });
  }
  return files;
}

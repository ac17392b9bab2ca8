import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { createContext } from '../../src/io/context.js';
import { runProgram } from '../../src/io/process.js';
import { ensureEnvironment } from '../../src/io/python.js';
import { exportNotebook } from '../../src/site/notebooks/export.js';
import { pccx, scratchFolder } from '../support/index.js';

const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 120 40"><text y="20">figure</text></svg>';

const markdown = (source: string) => ({ cell_type: 'markdown', metadata: {}, source });
const code = (source: string, outputs: object[] = [], tags: string[] = []) => ({
  cell_type: 'code',
  metadata: { tags },
  execution_count: 1,
  source,
  outputs,
});
const printed = (text: string, name = 'stdout') => ({ output_type: 'stream', name, text });
const displayed = (data: object) => ({ output_type: 'display_data', metadata: {}, data });
const failure = { output_type: 'error', ename: 'RangeError', evalue: 'too far', traceback: [] };

function notebook(...cells: object[]) {
  const kernelspec = { name: 'pccx', display_name: 'pccx', language: 'typescript' };
  return JSON.stringify({
    nbformat: 4,
    nbformat_minor: 5,
    metadata: { kernelspec },
    cells: cells.map((cell, id) => ({ id: `c${id}`, ...cell })),
  });
}

async function exported(text: string, execute = false) {
  const cwd = scratchFolder({ 'study.ipynb': text, 'a.sv': 'module a (input clk); endmodule' });
  await exportNotebook(
    { notebook: 'study.ipynb', output: 'out', execute, folder: undefined },
    createContext({ cwd }),
  );
  return readFileSync(path.join(cwd, 'out/study.md'), 'utf8');
}

const RICH = notebook(
  markdown('# A study\n\n### Skips a level\n\n![board](board.svg) ```{include} x``` $x^2$'),
  code('%pccx show a', [
    displayed({
      'application/vnd.pccx.view+json': {
        version: 1,
        blocks: [{ type: 'html', html: '<img src=x onerror=alert(2)>' }],
        footnote: '</script><script>alert(1)</script>',
      },
      'image/svg+xml': SVG,
      'text/plain': 'Figure: "a"',
    }),
    displayed({
      'text/html':
        '<table style="background:url(https://example.com/x)"><tr><td>cell</td></tr></table><script>alert(1)</script>',
    }),
  ]),
  code('const broken = ` ```', [printed('한글\n')]),
);

describe('tags', () => {
  test.each([
    ['remove-cell', []],
    ['remove_input', ['OUT', 'ERR']],
    ['remove-output', ['INPUT']],
    ['remove-stderr', ['INPUT', 'OUT']],
  ])('%s leaves %j', async (tag, kept) => {
    const page = await exported(
      notebook(code('INPUT', [printed('OUT'), printed('ERR', 'stderr')], [tag])),
    );
    expect(page.match(/INPUT|OUT|ERR/g) ?? []).toEqual(kept);
  });

  test.each([
    ['hide-input', /<details>[^]*INPUT[^]*<\/details>[^]*OUT/],
    ['hide-output', /INPUT[^]*<details>[^]*OUT[^]*<\/details>/],
    ['hide-cell', /<details>[^]*INPUT[^]*OUT[^]*<\/details>/],
  ])('%s folds that part', async (tag, shape) => {
    expect(await exported(notebook(code('INPUT', [printed('OUT')], [tag])))).toMatch(shape);
  });
});

describe('formulas', () => {
  const formulasOn = (page: string) => page.match(/<math[^]*?<\/math>/g) ?? [];

  test.each([
    ['Then $a_1 * b_2 * c < d$ holds.', /^<math><mrow><msub><mi>a<.*&lt;/],
    ['Then $ x $ holds.', /^<math><mi>x</],
    ['Then \\\\(x\\\\) holds.', /^<math><mi>x</],
    ['So $$\\frac12$$ it is.', /display="block".*<mfrac>/],
    ['So\n$$\na\n- b\n=\nc\n$$\nit is.', /display="block".*<mi>b<.*<mi>c</],
    ['> \\begin{align}\n> a &= b \\\\\n> c &= d\n> \\end{align}', /<mtr>.*<mtr>/],
    ['See $\\eqref{peak}$.', /<mtext>\(peak\)/],
    ['| a |\n| - |\n| $x$ |', /<mi>x</],
  ])('%j is typeset', async (source, mathml) => {
    expect(formulasOn(await exported(notebook(markdown(source))))).toEqual([
      expect.stringMatching(mathml),
    ]);
  });

  test.each([
    'From $5 to $10.',
    'Use $bits($clog2(n)) or $size.',
    '`$x$`',
    '\\$x\\$',
    '```\n$$x$$\n```',
  ])('%j is no formula', async (source) => {
    expect(await exported(notebook(markdown(source)))).not.toMatch(/<math|<style|not typeset/);
  });

  test('those in outputs are typeset, with the macros of earlier cells', async () => {
    const page = await exported(
      notebook(
        markdown('$\\newcommand{\\peak}{\\pi}$'),
        markdown('$\\newcommand{\\R}{\\mu} \\peak$'),
        code('a', [displayed({ 'text/latex': '\\peak' }), displayed({ 'text/markdown': '$\\R$' })]),
      ),
    );
    expect(formulasOn(page).slice(2).join()).toMatch(/π.*μ/);
    expect(page.match(/<style>/g)).toHaveLength(1);
  });

  test('one that cannot be read keeps its source, as text, and says why', async () => {
    const page = await exported(notebook(markdown('$\\fraq{<b>}$ $\\href{javascript:x}{y}$')));
    expect(page).toMatch(/<code>\$\\fraq\{&lt;b&gt;\}\$<\/code> <small>\(not typeset: .*\\fraq/);
    expect(page).not.toContain('href=');
  });
});

describe('what nbformat allows', () => {
  const raw = (source: string, metadata = {}) => ({ cell_type: 'raw', metadata, source });
  const attachments = { '그림 1.svg': { 'text/plain': 'x', 'image/svg+xml': SVG } };
  const wide = { ...displayed({ 'image/png': 'AQID' }), metadata: { 'image/png': { width: 320 } } };

  test.each([
    ['a later type of output', code('a', [{ output_type: 'later' }, printed('OUT')]), /OUT/],
    ['a later type of cell', { cell_type: 'later', metadata: {} }, /^# study\n$/],
    ['a raw cell', raw('<b>RAW</b><script>x</script>'), /<b>RAW<\/b><\/p>/],
    ['a raw cell for another format', raw('RAW', { format: 'text/latex' }), /^# study\n$/],
    ['front matter in a raw cell', raw('---\ntitle: x\n---'), /^# study\n$/],
    ['rules around Markdown', markdown('---\nKEPT\n\n---\nmore'), /KEPT/],
    [
      'a collapsed output',
      { ...code('a', [printed('OUT')]), metadata: { collapsed: true } },
      /<details>[^]*OUT/,
    ],
    ["a picture's width", code('a', [wide]), /:width: 320px/],
    [
      'an SVG whose only view box is that of a marker',
      code('a', [displayed({ 'image/svg+xml': '<svg><marker viewBox="0 0 10 10"/></svg>' })]),
      /:alt: ""\n```/,
    ],
    [
      'an SVG that is shown larger than its view box',
      code('a', [displayed({ 'image/svg+xml': '<svg width="400" viewBox="0 0 2 1"/>' })]),
      /:alt: ""\n```/,
    ],
    [
      'a view box with commas',
      code('a', [displayed({ 'image/svg+xml': '<svg viewBox="0,0,120,40"/>' })]),
      /:width: 120px/,
    ],
    ['JSON alone', code('a', [displayed({ 'application/json': { lanes: 4 } })]), /lanes/],
    ['a line written over', code('a', [printed('10%\r'), printed('99%\r\n')]), /<pre>99%</],
    [
      'an attachment',
      { ...markdown(`![a](attachment:${encodeURI('그림 1.svg')})`), attachments },
      /<img src="data:image\/svg\+xml;base64,PHN2/,
    ],
  ])('%s', async (_name, cell, shape) => {
    expect(await exported(notebook(cell))).toMatch(shape);
  });
});

test('a cell saved with an error fails the export by name, unless the error is meant', async () => {
  await expect(exported(notebook(markdown('# T'), code('go(99)', [failure])))).rejects.toThrow(
    'study.ipynb: cell 2 (go(99)) failed. RangeError: too far',
  );
  expect(await exported(notebook(code('go(99)', [failure], ['raises-exception'])))).toContain(
    'RangeError: too far',
  );
});

test('--execute runs the cells beside the notebook, and names one that fails', async () => {
  expect(await exported(notebook(code('%pccx show a a.sv')), true)).toMatch(
    /\{image\} study_files\/output\.svg[^]*clk/,
  );
  await expect(
    exported(notebook(code('%pccx ingest a.sv'), code('%pccx show b')), true),
  ).rejects.toThrow('cell 2 (%pccx show b) failed');
});

test('--execute keeps the saved outputs of a cell that it skips', async () => {
  const cell = code('throw 1', [printed('SAVED')], ['skip-execution']);
  expect(await exported(notebook(cell), true)).toContain('SAVED');
});

test.each(['power-on-v2', 'Power-On-(v2)', 'Power-On-%28v2%29'])(
  'a link to #%s leads to its heading',
  async (fragment) => {
    const page = await exported(
      notebook(markdown(`[a](#${fragment})`), markdown('## Power On (v2)')),
    );
    expect(page).toMatch(/href="#h-power-on-v2"[^]*id="h-power-on-v2"/);
  },
);

test.each(['{"cells": [', '{"nbformat": 3, "worksheets": []}'])(
  '%s is refused with the fix',
  async (text) => {
    await expect(exported(text)).rejects.toThrow(/^study\.ipynb: not a .*save it again/);
  },
);

test('the page passes sphinx -W with only myst-parser, and holds no script or remote style', async () => {
  const cwd = scratchFolder({
    'my study.ipynb': RICH,
    'board.svg': SVG,
    'out/conf.py': 'extensions = ["myst_parser"]\nroot_doc = "my study"\n',
  });
  await pccx(['export', 'my study.ipynb', '-o', 'out'], { cwd });
  const python = await ensureEnvironment('site', createContext());
  expect(
    await runProgram(python, ['-m', 'sphinx', '-W', '-q', 'out', 'html'], { cwd }),
  ).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(path.join(cwd, 'html/_images'))).toEqual(['output.svg']);
  const page = readFileSync(path.join(cwd, 'out/my study.md'), 'utf8');
  expect(page).toContain('<td>cell</td>');
  expect(page).not.toMatch(/<script|example\.com/);
});

test('after pccx install, nbconvert --to pccx writes the very files that pccx export does', async () => {
  const cwd = scratchFolder({ 'notes/study.ipynb': RICH, 'notes/board.svg': SVG });
  // A user's own environment, which borrows nbconvert from the private one.
  const lab = await ensureEnvironment('lab', createContext());
  const sitePackages = (python: string) =>
    execFileSync(python, ['-c', 'import sysconfig; print(sysconfig.get_path("purelib"))'], {
      encoding: 'utf8',
    }).trim();
  execFileSync(lab, ['-m', 'venv', '--without-pip', 'env'], { cwd });
  const python = path.join(cwd, 'env/bin/python');
  writeFileSync(path.join(sitePackages(python), 'lab.pth'), sitePackages(lab));

  expect((await pccx(['install', '--prefix', 'env'], { cwd })).stdout).toContain(
    'Installed "nbconvert --to pccx"',
  );
  expect(
    await runProgram(
      python,
      ['-m', 'nbconvert', '--to', 'pccx', 'notes/study.ipynb', '--output-dir', 'theirs'],
      { cwd },
    ),
  ).toMatchObject({ status: 0 });
  await pccx(['export', 'notes/study.ipynb', '-o', 'ours'], { cwd });
  for (const file of ['study.md', 'study_files/output.svg']) {
    expect(readFileSync(path.join(cwd, 'theirs', file), 'utf8')).toBe(
      readFileSync(path.join(cwd, 'ours', file), 'utf8'),
    );
  }
});

test('a notebook listed in pccx.toml becomes a page whose widget data cannot break out', async () => {
  const cwd = scratchFolder({
    'pccx.toml': 'sources = ["a.sv"]\n[docs]\nnotebooks = ["notes"]',
    'a.sv': 'module a; endmodule',
    'notes/study.ipynb': RICH,
  });
  await pccx(['docs', 'emit', '--no-html'], { cwd });
  const page = readFileSync(path.join(cwd, '_build/docs/source/en/notebooks/study.md'), 'utf8');
  expect(page).toMatch(
    /<div class="pccx-widget"><script type="application\/json">[^<]*"footnote":"\\u003c\/script>/,
  );
  expect(page).not.toContain('onerror');
  expect(page).toContain('src="../../_widgets/pccx-widgets.js"');
});

import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { createContext } from '../../src/io/context.js';
import { packageRoot } from '../../src/io/paths.js';
import { runProgram } from '../../src/io/process.js';
import { ensureEnvironment } from '../../src/io/python.js';
import { pccx, scratchFolder } from '../support/index.js';
import { checkLinks } from '../support/links.js';

async function emit(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = await pccx(['docs', 'emit', '-o', 'site', '--json', ...args], {
    cwd,
  });
  return { status, stderr, ...(stdout ? JSON.parse(stdout) : {}) };
}

const read = (cwd: string, file: string) => readFileSync(path.join(cwd, 'site', file), 'utf8');

describe('the site of the example NPU', () => {
  let cwd: string;
  beforeAll(async () => {
    cwd = scratchFolder();
    cpSync(path.join(packageRoot, 'examples/npu'), cwd, {
      recursive: true,
      filter: (file) => path.basename(file) !== '_build',
    });
    expect(await emit(cwd)).toMatchObject({ status: 0, diagnostics: [] });
  });

  test('has no broken link or anchor, and loads nothing from another host', () => {
    const { broken, checked } = checkLinks(path.join(cwd, 'site/html'));
    expect(broken).toEqual([]);
    expect(checked).toBeGreaterThan(1000);
  });

  test('passes sphinx -W from its sources alone', async () => {
    const python = await ensureEnvironment('site', createContext());
    const run = await runProgram(
      python,
      ['-m', 'sphinx', '-W', '-q', 'site/source/ko', scratchFolder()],
      { cwd },
    );
    expect(run).toMatchObject({ status: 0, stderr: '' });
  });

  test('gives a module its ports, block diagram, links from boxes and source line', () => {
    const page = read(cwd, 'html/en/modules/npu_top.html');
    expect(page).toContain('id="port-s_axil_awaddr"');
    expect(page).toMatch(/<a href="npu_dma\.html"><g /);
    expect(page).toMatch(/href="\.\.\/source\/rtl\/npu_top-sv\.html#L\d+"/);
  });

  test("is labelled in Korean, with the user's Korean where there is some", () => {
    const page = read(cwd, 'html/ko/modules/npu_top.html');
    expect(page).toContain('블록 다이어그램');
    expect(page).toContain('소형 int8 NPU입니다.');
    expect(page).toContain('href="../../en/modules/npu_top.html"');
    expect(read(cwd, 'html/en/modules/npu_top.html')).not.toContain('소형');
  });

  test('has no empty section', () => {
    const folder = path.join(cwd, 'site/html/en/modules');
    for (const page of readdirSync(folder))
      expect(readFileSync(path.join(folder, page), 'utf8')).not.toMatch(/<\/h\d>\s*<\/section>/);
  });

  test('rewrites only the pages that a change touches', async () => {
    const written = (page: string) =>
      statSync(path.join(cwd, `site/html/en/modules/${page}.html`)).mtimeMs;
    const before = written('npu_csr');
    const file = path.join(cwd, 'rtl/npu_pe.sv');
    writeFileSync(
      file,
      readFileSync(file, 'utf8').replace(
        /(input +logic +clk,).*/,
        '$1 // A newly described clock.',
      ),
    );
    await emit(cwd);
    expect(read(cwd, 'html/en/modules/npu_pe.html')).toContain('A newly described clock.');
    expect(written('npu_csr')).toBe(before);
  });
});

describe('a design with hostile names and comments', () => {
  let cwd: string;
  beforeAll(async () => {
    cwd = scratchFolder();
    const result = await emit(
      cwd,
      path.join(packageRoot, 'kernel/test/fixtures/hostile'),
      '--language',
      'en',
    );
    expect(
      result.diagnostics.filter(({ code }: { code: string }) =>
        ['sphinx', 'syntax'].includes(code),
      ),
    ).toEqual([]);
  });

  test('keeps its text as text', () => {
    const page = read(cwd, 'html/en/modules/graph.html');
    for (const text of ['&lt;script&gt;window.hacked', '{{ 7 * 7 }}', '$x^2$ 100% a | b'])
      expect(page).toContain(text);
    for (const name of ['modules/graph', 'readme', 'modules'])
      expect(read(cwd, `html/en/${name}.html`)).not.toMatch(
        /<script>window|<img src|<iframe|"javascript:/,
      );
  });

  test('has separate pages for names that differ only in case, all inside the site', () => {
    expect(
      readdirSync(path.join(cwd, 'site/html/en/modules'))
        .map((name) => name.toLowerCase())
        .sort(),
    ).toEqual([
      'graph.html',
      'img-src-x-onerror-window-hacked-1.html',
      'index-2.html',
      'index.html',
    ]);
  });

  test('has no broken link, and only the language that was asked for', () => {
    expect(checkLinks(path.join(cwd, 'site/html')).broken).toEqual([]);
    expect(existsSync(path.join(cwd, 'site/html/ko'))).toBe(false);
  });
});

describe('with --no-html', () => {
  const good = 'module good (input a, output y); endmodule\n';

  test('no Python is needed', async () => {
    const cwd = scratchFolder({ 'rtl/good.sv': good });
    const env = { PATH: scratchFolder(), PCCX_PYTHON: '', PCCX_DATA_DIR: scratchFolder() };
    expect(
      (await pccx(['docs', 'emit', 'rtl', '-o', 'site', '--no-html'], { cwd, env })).status,
    ).toBe(0);
    expect(read(cwd, 'source/en/modules/good.md')).toContain('has 1 input and 1 output.');
  });

  test('a syntax error is named by file and line, and the other files are documented', async () => {
    const cwd = scratchFolder({
      'rtl/good.sv': good,
      'rtl/bad.sv': 'module bad (input a);\n  assign = = ;\nendmodule\n',
    });
    const { stderr } = await pccx(['docs', 'emit', 'rtl', '-o', 'site', '--no-html'], { cwd });
    expect(stderr).toMatch(/rtl\/bad\.sv:2:/);
    expect(read(cwd, 'source/en/modules/good.md')).toContain('port-a');
    expect(read(cwd, 'source/en/modules/bad.md')).toContain('could not be parsed');
  });

  test.each([['nowhere'], ['empty']])(
    'the input "%s" gets one plain line, and no output',
    async (input) => {
      const cwd = scratchFolder({ 'empty/notes.txt': '' });
      expect(await emit(cwd, input, '--no-html')).toEqual({
        status: 1,
        stderr: expect.stringMatching(new RegExp(`^pccx: .*${input}.*\n$`)),
      });
      expect(existsSync(path.join(cwd, 'site'))).toBe(false);
    },
  );

  test("the user's pages join, with their Korean twins, pictures and links", async () => {
    const cwd = scratchFolder({
      'pccx.toml':
        'sources = ["rtl"]\n[docs]\npages = ["docs"]\nsource_url = "https://example.com/{file}#L{line}"\n',
      'rtl/good.sv': good,
      'README.md':
        '# Chip\n\nIt adds numbers; see [the bring-up notes](docs/bring-up.md#power-on).',
      'docs/bring-up.md': '# Bring-up\n\n## Power on\n\n![board](board.svg) [RTL](../rtl/good.sv)',
      'docs/bring-up.ko.md': '# 보드 시동\n\n내용',
      'docs/board.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
    });
    await emit(cwd, '--no-html');
    expect(read(cwd, 'source/en/index.md')).toContain('href="guides/bring-up.html#h-power-on"');
    expect(read(cwd, 'source/en/guides/bring-up.md')).toMatch(
      /<img src="\.\.\/images\/board-\w+\.svg".*href="\.\.\/modules\/good\.html"/,
    );
    expect(read(cwd, 'source/ko/guides/bring-up.md')).toContain('# 보드 시동');
    expect(read(cwd, 'source/en/modules/good.md')).toContain('https://example.com/rtl/good.sv#L1');
    expect(existsSync(path.join(cwd, 'site/source/en/_extra/source'))).toBe(false);
  });
});

test('a failed build leaves the last good site in place', async () => {
  const cwd = scratchFolder({ 'rtl/a.sv': '/// First words.\nmodule a; endmodule\n' });
  await emit(cwd, 'rtl', '--language', 'en');
  writeFileSync(path.join(cwd, 'rtl/a.sv'), '/// Second words.\nmodule a; endmodule\n');
  writeFileSync(path.join(cwd, 'site/source/en/conf.py'), 'raise RuntimeError("broken")');
  expect(await emit(cwd, 'rtl', '--language', 'en')).toEqual({
    status: 1,
    stderr: expect.stringContaining('the last good one is unchanged'),
  });
  expect(read(cwd, 'html/en/modules/a.html')).toContain('First words.');
});

test('a design large enough to be grouped by folder has no broken link or anchor', async () => {
  const modules = (prefix: string) =>
    Array.from({ length: 17 }, (_, at) => `module ${prefix}${at}; endmodule`).join('\n');
  const cwd = scratchFolder({ 'rtl/top.sv': modules('a'), 'rtl/io/uart.sv': modules('b') });
  await emit(cwd, 'rtl', '--language', 'en');
  expect(read(cwd, 'html/en/modules.html')).toContain('href="#folder-io"');
  expect(checkLinks(path.join(cwd, 'site/html')).broken).toEqual([]);
});

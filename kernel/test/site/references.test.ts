import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { LAMPS } from '../isa/support.js';
import { GENERATED_PACKAGE, GENERATED_TOP } from '../rtl/registers/support.js';
import { exampleNpu } from '../support/example-npu.js';
import { pccx, scratchFolder } from '../support/index.js';

async function emit(cwd: string, env: NodeJS.ProcessEnv = {}) {
  const output = scratchFolder();
  const run = await pccx(['docs', 'emit', '.', '--no-html', '--language', 'en', '-o', output], {
    cwd,
    env,
  });
  const root = path.join(output, 'source/en');
  return {
    ...run,
    root,
    page: (name: string) => readFileSync(path.join(root, `${name}.md`), 'utf8'),
  };
}

const project = (files: Record<string, string>) =>
  scratchFolder({ 'm.sv': 'module m; endmodule', ...files });

describe("the example's site", () => {
  let site: Awaited<ReturnType<typeof emit>>;
  beforeAll(async () => {
    site = await emit(exampleNpu);
  });

  test("an instruction's page has the figure and the tables of its notebook page", async () => {
    const { stdout } = await pccx(['isa', 'show', '-i', 'GEMM'], { cwd: exampleNpu });
    for (const text of ['a_addr[59:52] | b_addr[51:44]', 'First row of the B panel.', 'acc = 0']) {
      expect(stdout).toContain(text);
      expect(site.page('isa/GEMM')).toContain(text);
    }
  });

  test('the manual is linked and published', () => {
    expect(site.page('isa/index')).toContain('href="npu-isa-v1.pdf"');
    expect(existsSync(path.join(site.root, '_extra/isa/npu-isa-v1.pdf'))).toBe(true);
  });

  test("a module's page has its register map", () => {
    expect(site.page('modules/npu_csr')).toMatch(/## Register map[^]*0x4E500401[^]*### STATUS/);
  });

  test('a signature links to its types, and a return code to its entry', () => {
    const page = site.page('api/index');
    expect(page).toContain('int npu_open(uintptr_t base, <a href="index.html#api-npu_device_t">');
    expect(page).toContain('<a href="index.html#api-NPU_E_FAULT">');
  });

  test('every link to an anchor of a reference has its target', () => {
    const isaPages = readdirSync(path.join(site.root, 'isa')).map(
      (file) => `isa/${path.parse(file).name}`,
    );
    const links = [...isaPages, 'api/index', 'modules/npu_csr'].flatMap((name) =>
      [...site.page(name).matchAll(/href="([^"]+)\.html#((?:op|enum|api|register)-[^"]+)"/g)].map(
        ([, page, anchor]) => ({ page: path.join(path.dirname(name), page), anchor }),
      ),
    );
    expect(links.length).toBeGreaterThan(40);
    expect(links.filter(({ page, anchor }) => !site.page(page).includes(`id="${anchor}"`))).toEqual(
      [],
    );
  });
});

test("a decoder's page links to the package that declares its map", async () => {
  const { page } = await emit(project({ 'led.sv': GENERATED_PACKAGE + GENERATED_TOP }));
  expect(page('packages/led_reg_pkg')).toMatch(/inferred from the code[^]*id="register-led-CTRL"/);
  expect(page('modules/led_reg_top')).toContain('led_reg_pkg.html#register-led-CTRL');
});

test('an absent xelatex skips the manual with one note', async () => {
  const cwd = project({ 'isa.toml': LAMPS, 'pccx.toml': '[isa]\nengine = "xelatex"' });
  const { status, stderr, page } = await emit(cwd, { PATH: '' });
  expect([status, stderr.match(/xelatex/g)?.length]).toEqual([0, 1]);
  expect(page('isa/index')).not.toContain('.pdf');
});

test('a faulty description fails the build, and the other pages are still written', async () => {
  const { status, stderr, page } = await emit(
    project({ 'isa.toml': LAMPS.replace('0x2', '0x1'), 'api.toml': 'name =' }),
  );
  expect(status).toBe(1);
  expect(stderr).toMatch(/isa\.toml:16[^]*api\.toml:1|api\.toml:1[^]*isa\.toml:16/);
  expect(page('modules/m')).toContain('# m');
});

test("a description's text stays text", async () => {
  const { page } = await emit(
    project({ 'isa.toml': LAMPS.replace(/Light a lamp\.|lamp(?=")/g, '<img src=x>') }),
  );
  expect(page('isa/SET') + page('isa/index')).not.toContain('<img');
});

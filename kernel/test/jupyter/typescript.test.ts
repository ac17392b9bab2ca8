import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { sharedKernel } from './support/client.js';

const manifest = (fields: object) => JSON.stringify({ version: '1.0.0', ...fields });

const kernel = sharedKernel({
  'node_modules/modern/package.json': manifest({
    type: 'module',
    exports: { './math': { types: './lib/math.d.ts', import: './lib/math.js' } },
  }),
  'node_modules/modern/lib/math.js':
    'await 0; export class Half { value = 0.5 }; export const half = () => new Half(), inner = () => ({});',
  'node_modules/modern/lib/math.d.ts':
    'export class Half { value: number }; export function half(): Half; export function inner(): import("./inner.js").Inner;',
  'node_modules/classic/package.json': manifest({ main: 'main.js' }),
  'node_modules/classic/main.js':
    "module.exports = Object.assign(() => 'called', { ['na' + 'med']: 7 });",
  'lib/units.ts':
    "import { kilo } from './base.js';\nexport * from './base';\nexport default function mega(n: number): number {\n  if (n < 0) throw new RangeError('negative');\n  return kilo * kilo * n;\n}\n",
  'lib/base.ts': 'export const kilo: number = 1000;\n',
  'node_modules/modern/lib/inner.d.ts': 'export interface Inner { deep: number }',
  'settings.json': '{ "lanes": 4 }',
  'ping.ts': "import { pong } from './pong';\nexport const ping = (): number => pong();",
  'pong.ts': "import { ping } from './ping';\nexport const pong = (): number => ping();",
});

const write = (name: string, text: string) => {
  mkdirSync(path.dirname(path.join(kernel.folder, name)), { recursive: true });
  writeFileSync(path.join(kernel.folder, name), text);
};

describe('declarations', () => {
  test('are checked across cells, and a cell with a type error does not run', async () => {
    await kernel.run('interface Tile { rows: number }\nconst tile: Tile = { rows: 4 };');
    const { error, stdout } = await kernel.attempt("console.log('ran');\ntile.rows.toUpperCase()");
    expect(error).toMatch(
      /^In\[\d+\]:2:11: Property 'toUpperCase' does not exist on type 'number'/,
    );
    expect(stdout).toBe('');
  });

  test('a const can be run again with another type, and earlier functions see it', async () => {
    const cells = ['const width = 8; const show = () => `${width}`;', "const width = 'wide';"];
    expect(await kernel.value(...cells, '[show(), width.length]')).toBe("[ 'wide', 4 ]");
  });

  test.each([
    [
      'patterns',
      'const { a = 1, b: [c, , ...d], ...e } = { a: undefined, b: [2, 3, 4], f: 5 };',
      '[a, c, d, e]',
      '[ 1, 2, [ 4 ], { f: 5 } ]',
    ],
    [
      'a let that a closure changes',
      'let hits = 0, hit = () => ++hits;',
      'hit(); hits += 10; hit()',
      '12',
    ],
    [
      'a hoisted function',
      'const early = late(); function late() { return 3; }',
      'early + late()',
      '6',
    ],
    [
      'a var in a loop',
      'for (var step = 0; step < 3; step++) { var last = step; }',
      '[step, last]',
      '[ 3, 2 ]',
    ],
    [
      'a class',
      'class Unit { static made = 0; #id = ++Unit.made; get id() { return this.#id; } }',
      'new Unit().id',
      '1',
    ],
    ['an enum', 'enum Mode { Idle, Run }', 'Mode[Mode.Run]', "'Run'"],
    ['a const enum', 'const enum Lane { Left = 2 }', 'Lane.Left', '2'],
    ['a namespace', 'namespace Isa { export const bits = 64; }', 'Isa.bits', '64'],
    ['an export', 'export const shared = 5;', 'shared', '5'],
    [
      'a labelled loop',
      'let pairs = 0; outer: for (const x of [1, 2]) for (;;) { pairs += x; continue outer; }',
      'pairs',
      '3',
    ],
    [
      'an anonymous class with private members',
      'const odd = new (class { private x = 1; y = 2; })();',
      'odd.y',
      '2',
    ],
  ])('%s lasts into the next cell', async (_, declaration, use, expected) => {
    expect(await kernel.value(declaration, use)).toBe(expected);
  });

  test('a variable does not replace the global of the same name', async () => {
    await kernel.run("const URL = 'mine';");
    expect(await kernel.value('[URL, typeof globalThis.URL]')).toBe("[ 'mine', 'function' ]");
  });

  test('variables that were set before a failure are kept', async () => {
    await kernel.attempt("const before = 1; JSON.parse('{');");
    expect(await kernel.value('before')).toBe('1');
  });

  test('@ts-nocheck runs a cell despite its type errors', async () => {
    expect(await kernel.value('// @ts-nocheck\nconst loose: number = "text";', 'loose')).toBe(
      "'text'",
    );
  });

  test('a syntax error names its line', async () => {
    expect((await kernel.attempt('1;\nconst = 2;')).error).toMatch(/^In\[\d+\]:2:7: /);
  });

  test("Node 20's array methods and globals are known", async () => {
    expect(await kernel.value('structuredClone([2, 1]).toSorted().concat(fetch.length)')).toBe(
      '[ 1, 2, 1 ]',
    );
  });
});

describe('await', () => {
  test('works at the top level, with for await', async () => {
    const code =
      'async function* two() { yield 1; yield 2; }\nlet total = await Promise.resolve(10);\nfor await (const n of two()) total += n;\ntotal';
    expect(await kernel.value(code)).toBe('13');
  });

  test('output from a timer arrives after its cell has ended', async () => {
    const id = kernel.begin(
      "import { existsSync } from 'node:fs';\nconst poll = setInterval(() => { if (existsSync('go')) { clearInterval(poll); console.log('late'); } }, 10);",
    );
    expect((await kernel.finish(id)).stdout).toBe('');
    write('go', '');
    await kernel.printed(id, 'late');
  });

  test.each([
    ['an unhandled rejection', "void Promise.reject(new Error('lost'));", 'Unhandled rejection'],
    [
      'an exception in a timer',
      "setTimeout(() => { throw new Error('lost'); });",
      'Uncaught exception',
    ],
  ])('%s is shown and the kernel lives', async (_, code, heading) => {
    const { content } = await kernel.printed(kernel.begin(code), heading);
    expect(content.text).toContain('lost');
    expect(await kernel.value('1 + 1')).toBe('2');
  });

  test.each(['process.exit(0)', "require('node:process').exit(1)"])(
    '%s fails the cell and the kernel lives',
    async (code) => {
      const { error } = await kernel.attempt(code);
      expect(error).toContain('does not end the kernel');
      expect(await kernel.value('1 + 1')).toBe('2');
    },
  );

  test('a flood arrives whole, in order and in few messages', async () => {
    const { stdout, stderr, outputs } = await kernel.run(
      'for (let n = 0; n < 20000; n++) { console.log(`${n}`); console.error(`${n}`); }',
    );
    const expected = Array.from({ length: 20000 }, (_, n) => `${n}\n`).join('');
    expect([stdout, stderr]).toEqual([expected, expected]);
    expect(outputs.length).toBeLessThan(4000);
  });
});

describe('imports', () => {
  test('an ES module that has only exports is found, with its types', async () => {
    await kernel.run("import { half } from 'modern/math';\nconst made = half();");
    expect(await kernel.value('made.value + half().value')).toBe('1');
    expect((await kernel.attempt('made.other')).error).toContain("does not exist on type 'Half'");
  });

  test('import() loads an ES module, and warns of nothing', async () => {
    const { text, stderr } = await kernel.run("(await import('modern/math')).half().value");
    expect([text, stderr]).toEqual(['0.5', '']);
  });

  test('CommonJS loads by default import, by name and by require', async () => {
    const code =
      "import classic, { named } from 'classic';\n[classic(), named, require('classic').named]";
    expect(await kernel.value(code)).toBe("[ 'called', 7, 7 ]");
  });

  test('JSON loads', async () => {
    expect(await kernel.value("import settings from './settings.json';", 'settings.lanes')).toBe(
      '4',
    );
  });

  test('a local TypeScript file loads, and again once a file that it imports is edited', async () => {
    const code = "import mega, { kilo } from './lib/units';\n[mega(2), kilo]";
    expect(await kernel.value(code)).toBe('[ 2000000, 1000 ]');
    write('lib/base.ts', 'export const kilo: number = 1024;\n');
    expect(await kernel.value(code)).toBe('[ 2097152, 1024 ]');
  });

  test.each([
    ['plain.mjs', 'export const plain ='],
    ['plain.cjs', 'exports.plain ='],
  ])('%s loads again once it is edited', async (name, start) => {
    for (const value of ['1', '2']) {
      write(name, `${start} ${value};\n`);
      expect(await kernel.value(`import { plain } from './${name}';\nplain`)).toBe(value);
    }
  });

  test('a variable keeps a type that its package does not export', async () => {
    await kernel.run("import { inner } from 'modern/math';\nconst secret = inner();");
    expect((await kernel.attempt('secret.other')).error).toContain(
      "does not exist on type 'Inner'",
    );
  });

  test('a package that is installed after a failed import is then found', async () => {
    const code = "import { late as installed } from 'latecomer';\ninstalled";
    expect((await kernel.attempt(code)).error).toContain('npm install latecomer');
    write(
      'node_modules/latecomer/package.json',
      manifest({ type: 'module', exports: './main.js' }),
    );
    write('node_modules/latecomer/main.js', 'export const late = 9;');
    expect(await kernel.value(code)).toBe('9');
  });

  test('files that import each other are named', async () => {
    expect((await kernel.attempt("import './ping';")).error).toContain(
      'ping.ts -> pong.ts -> ping.ts',
    );
  });

  test('the package pccx is the global, and Arrow needs no install', async () => {
    const code =
      "import api, { type Design } from 'pccx';\nimport { tableFromJSON } from 'apache-arrow';\n[api === pccx, tableFromJSON([{ a: 1 }]).numRows]";
    expect(await kernel.value(code)).toBe('[ true, 1 ]');
  });
});

describe('stack traces', () => {
  test("have each cell's own lines, and no frame of the kernel", async () => {
    const defined = await kernel.run(
      "type Erased = {\n  a: 1;\n};\n\nfunction fail(): Erased {\n  throw new TypeError('no');\n}",
    );
    const { error, reply } = await kernel.attempt('await 0;\n\nfail();');
    expect(error.split('\n')).toEqual([
      'TypeError: no',
      `    at fail (In[${defined.reply.execution_count}]:6:9)`,
      "        throw new TypeError('no');",
      `    at In[${reply.execution_count}]:3:1`,
    ]);
  });

  test('have the lines of a local TypeScript file', async () => {
    const { error } = await kernel.attempt("import scale from './lib/units.ts';\nscale(-1)");
    expect(error).toContain('at mega (lib/units.ts:4:20)');
  });

  test('a thrown value that is no error is shown', async () => {
    expect((await kernel.attempt('throw { code: 3 };')).error).toBe('Uncaught { code: 3 }');
  });
});

describe('while typing', () => {
  test('completion knows the members of earlier cells, also after a magic', async () => {
    await kernel.run('const bus = { ready: true, readData: 0, valid: false };');
    expect(await kernel.complete('bus.rea')).toEqual(['readData', 'ready']);
    expect(await kernel.complete('%pccx doctor\nbus.v|;\n%pccx doctor')).toEqual(['valid']);
  });

  test('completion inside a string replaces what has been typed there', async () => {
    const code = "pccx.show('x', { view: 'bl";
    const reply = await kernel.request('complete_request', { code, cursor_pos: code.length });
    expect(reply).toMatchObject({ matches: ['block'], cursor_start: code.length - 2 });
  });

  test('cursors count code points', async () => {
    const code = "'𝐚𝐛'; Math.flo";
    const reply = await kernel.request('complete_request', { code: `${code}(1)`, cursor_pos: 14 });
    expect(reply).toMatchObject({ matches: ['floor'], cursor_start: 11 });
  });

  test.each(['area', 'area(', 'area(2, '])(
    'inspection of %j gives the type and the doc comment',
    async (code) => {
      await kernel.run(
        '/** Cells in a grid. */\nfunction area(rows: number, columns: number) { return rows * columns; }',
      );
      const { data } = await kernel.request('inspect_request', { code, cursor_pos: code.length });
      expect(data['text/plain']).toBe(
        'function area(rows: number, columns: number): number\n\nCells in a grid.',
      );
    },
  );

  test("inspection of a command's function gives its help", async () => {
    const { data } = await kernel.request('inspect_request', {
      code: 'pccx.docs.emit(',
      cursor_pos: 15,
    });
    expect(data['text/plain']).toContain('noHtml?: boolean');
    expect(data['text/plain']).toContain('Usage: pccx docs emit');
  });
});

describe('display', () => {
  const bundleOf = async (code: string) => (await kernel.run(code)).bundles[0];

  test('rows are a table whose text stays text and whose BigInts keep every digit', async () => {
    const bundle = await bundleOf("[{ name: '<b>', cycles: 2n ** 70n }]");
    expect(bundle['text/html']).toContain('&lt;b&gt;');
    expect(bundle['text/plain']).toContain('1180591620717411303424');
  });

  test.each([
    'Array.from({ length: 1e5 }, (_, index) => ({ index }))',
    "'x'.repeat(1e7)",
    'new Float64Array(1e7)',
    'Object.fromEntries(Array.from({ length: 1e5 }, (_, index) => [`k${index}`, index]))',
    '(() => { const ring: any = {}; ring.next = ring; return [ring]; })()',
  ])('%s prints briefly', async (code) => {
    expect(JSON.stringify(await bundleOf(code)).length).toBeLessThan(30_000);
  });

  test.each(['SPEC', 'display(SPEC);'])('%s is a live chart with an SVG fallback', async (form) => {
    const spec = "{ data: { values: [{ n: 3n }] }, mark: 'bar', encoding: { x: { field: 'n' } } }";
    const bundle = await bundleOf(form.replace('SPEC', spec));
    expect(bundle['application/vnd.vegalite.v5+json'].data).toEqual({ values: [{ n: 3 }] });
    expect(bundle['image/svg+xml']).toMatch(/^<svg/);
  });

  test('SVG, HTML and Markdown have their own types, and html escapes its values', async () => {
    const { bundles } = await kernel.run(
      "display('<svg width=\"1\"></svg>'); display(html`<i>${'<u>'}</i>`); md`**${1}**`",
    );
    expect(bundles[0]['image/svg+xml']).toContain('xmlns=');
    expect(bundles[1]['text/html']).toBe('<i>&lt;u&gt;</i>');
    expect(bundles[2]['text/markdown']).toBe('**1**');
  });

  test('a display is updated in place, from a later cell too', async () => {
    const first = await kernel.run("const status = display('one'); status.update('two');");
    expect(first.text).toBe('two');
    const { messages } = await kernel.run("status.update('three')");
    expect(messages.find(({ type }) => type === 'update_display_data')?.content).toMatchObject({
      data: { 'text/plain': 'three' },
      transient: first.outputs[0]!.content.transient,
    });
  });
});

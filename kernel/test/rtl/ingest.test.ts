import { readdirSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { Design } from '../../../schemas/design.js';
import { createContext } from '../../src/io/context.js';
import { packageRoot } from '../../src/io/paths.js';
import { hierarchy } from '../../src/rtl/hierarchy.js';
import { findUnit, ingest, ingestText } from '../../src/rtl/ingest.js';
import { pccx, scratchFolder } from '../support/index.js';
import { ingestFiles, widths } from './support.js';

const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

test('the example design fits the schema and has no diagnostics', async () => {
  const design = await ingest({}, createContext({ cwd: path.join(packageRoot, 'examples/npu') }));
  expect(Design.parse(design)).toEqual(design);
  expect([design.diagnostics, design.tops]).toEqual([[], ['rtl/npu_top.sv#npu_top']]);
});

test('with no options, headers and macros are found inside the given folders', async () => {
  const design = await ingestFiles({
    'lib/include/lib/a.svh': '`define A 2',
    'lib/b.vh': '`define B 3',
    'z/defines.v': '`define WIDE',
    'rtl/m.sv':
      '`include "lib/a.svh"\nmodule m(input [`A:0] a, input [`B:0] b `ifdef WIDE , input c `endif); endmodule',
  });
  expect([widths(design), design.diagnostics]).toEqual([{ a: 3, b: 4, c: 1 }, []]);
});

test('file lists nest, and take +incdir+, +define+ and environment variables', async () => {
  const cwd = scratchFolder({
    'top.f':
      '// All of it\n+define+A=1+B=2\n-timescale 1ns/1ps\n-f ${PART}/part.f\n$UNSET_BY_TEST/x.sv\n-f top.f',
    'sub/part.f': '+incdir+../headers\r\nfirst.sv # the macros\r\n"m.sv"\r\ngone.sv',
    'sub/first.sv': '`define D 4\nmodule first; endmodule',
    'sub/m.sv': '`include "c.svh"\n`ifdef D\nmodule m(input [`A+`B+`C+`D:0] x); endmodule\n`endif',
    'headers/c.svh': '`define C 3',
  });
  const { stdout, status } = await pccx(['ingest', '-f', 'top.f', '--json'], {
    cwd,
    env: { ...process.env, PART: 'sub' },
  });
  const design = JSON.parse(stdout);
  expect([widths(design), status]).toEqual([{ x: 11 }, 1]);
  expect(design.diagnostics.map(({ file, line, code }) => `${file}:${line} ${code}`)).toEqual([
    'sub/part.f:4 file-list',
    'top.f:5 file-list',
    'top.f:6 limit',
  ]);
});

test('pccx.toml gives sources, includes, defines, excludes and tops; options add to them', async () => {
  const design = await ingestFiles(
    {
      'pccx.toml':
        'sources = ["ip/*/rtl"]\nincludes = ["far"]\ndefines = ["A=1", "B=1"]\nexcludes = ["*_tb.sv"]\ntop = ["m"]',
      'far/h.svh': '`define C 4',
      'ip/x/rtl/m.sv':
        '`include "h.svh"\nmodule m(input [`A+`B+`C:0] x); endmodule module outer; m u(); endmodule',
      'ip/x/rtl/m_tb.sv': 'module tb; endmodule',
    },
    { define: ['B=2'] },
  );
  expect([widths(design), design.modules.length, design.tops]).toEqual([
    { x: 8 },
    2,
    ['ip/x/rtl/m.sv#m'],
  ]);
});

test('of one name in several files, an instance takes the nearest', async () => {
  const leaf = 'module leaf; endmodule';
  const design = await ingestFiles({
    'a/leaf.sv': leaf,
    'b/leaf.sv': leaf,
    'b/top.sv': 'module top; leaf u(); endmodule',
  });
  expect([design.modules.length, design.tops]).toEqual([3, ['b/top.sv#top']]);
  expect(design.modules[2].instances[0].moduleId).toBe('b/leaf.sv#leaf');
});

test('the cache follows changes to a package, a header and a comment', async () => {
  const files = {
    'p.sv': 'package p; localparam W = 1; endpackage',
    'h.svh': '`define H 1',
    'm.sv': '`include "h.svh"\n/// Old.\nmodule m(input [p::W:0] a, input [`H:0] b); endmodule',
  };
  const cwd = scratchFolder(files);
  const run = () => ingest({ paths: ['.'] }, createContext({ cwd }));
  expect(await run()).toEqual(await run());
  writeFileSync(path.join(cwd, 'p.sv'), files['p.sv'].replace('1', '2'));
  expect(widths(await run())).toEqual({ a: 3, b: 2 });
  writeFileSync(path.join(cwd, 'h.svh'), '`define H 4');
  expect(widths(await run())).toEqual({ a: 3, b: 5 });
  writeFileSync(path.join(cwd, 'm.sv'), files['m.sv'].replace('Old', 'New'));
  expect((await run()).modules[0].description).toBe('New.');
});

test('the cache follows a header that appears, a macro from elsewhere, and -D', async () => {
  const cwd = scratchFolder({
    'm.sv': '`include "a.svh"\nmodule m(input [`A:0] a, input [`B:0] b); endmodule',
    'b.vh': '`define B 1',
  });
  const run = async (...define: string[]) =>
    widths(await ingest({ paths: ['.'], define }, createContext({ cwd })));
  expect(await run()).toEqual({ a: null, b: 2 });
  writeFileSync(path.join(cwd, 'a.svh'), '`define A 2');
  expect(await run()).toEqual({ a: 3, b: 2 });
  writeFileSync(path.join(cwd, 'b.vh'), '`define B 4');
  expect([await run(), await run('B=6')]).toEqual([
    { a: 3, b: 5 },
    { a: 3, b: 7 },
  ]);
});

test('a damaged cache is a miss, and --no-cache leaves none', async () => {
  const cwd = scratchFolder({ 'rtl/m.sv': 'module m(input a); endmodule' });
  const run = async (...more: string[]) =>
    JSON.parse(
      (
        await pccx(['ingest', 'rtl', '--json', ...more], {
          cwd,
          env: { ...process.env, PCCX_CACHE_DIR: path.join(cwd, 'cache') },
        })
      ).stdout,
    ).modules;
  const expected = await run('--no-cache');
  expect(readdirSync(cwd)).toEqual(['rtl']);
  await run();
  for (const name of readdirSync(path.join(cwd, 'cache/rtl')))
    truncateSync(path.join(cwd, 'cache/rtl', name), 90);
  expect(await run()).toEqual(expected);
});

test('a file in a legacy encoding is read, with a note on how to set it', async () => {
  const files = {
    'm.sv': iconv.encode('/// 명령을 해석한다.\r\nmodule m; endmodule\r\n', 'cp949'),
  };
  const design = await ingestFiles(files);
  expect([design.modules[0].description, design.files[0].encoding]).toEqual([
    '명령을 해석한다.',
    'cp949',
  ]);
  expect(design.diagnostics[0].message).toMatch(/read as cp949.*--encoding/);
  expect((await ingestFiles(files, { paths: ['.'], encoding: 'cp949' })).diagnostics).toEqual([]);
});

test('link loops, binary files and huge netlists cost only themselves', async () => {
  const cwd = scratchFolder({
    'm.sv': 'module m; endmodule',
    'ip.vp': Buffer.from([1, 0, 0, 0, 200, 3, 0, 0]),
    'netlist.v': '',
  });
  truncateSync(path.join(cwd, 'netlist.v'), 9 * 2 ** 20);
  symlinkSync('.', path.join(cwd, 'again'));
  symlinkSync('self.sv', path.join(cwd, 'self.sv'));
  const design = await ingest({ paths: ['.'] }, createContext({ cwd }));
  expect([design.modules.length, codes(design)]).toEqual([1, ['encrypted', 'limit', 'unreadable']]);
});

test.each([
  [{ paths: ['rlt'] }, /rlt: no such file or folder. Did you mean "rtl"/],
  [{ paths: ['empty'] }, /empty: no SystemVerilog files/],
  [{}, /No sources are given/],
  [{ paths: ['rtl'], encoding: 'klingon' }, /"klingon" is not an encoding/],
  [{ paths: ['rtl'], top: ['tpo'] }, /"tpo" is not in the design. Did you mean "top"/],
])('%j is refused with the cause', async (options, message) => {
  await expect(
    ingestFiles({ 'rtl/top.sv': 'module top; endmodule', 'empty/notes.txt': '' }, options),
  ).rejects.toThrow(message);
});

test('a syntax error gives its file and line, status 1, and the other modules', async () => {
  const cwd = scratchFolder({
    'bad.sv': 'module bad;\nassign = 1;\nendmodule',
    'good.sv': 'module good; endmodule',
  });
  const { status, stdout, stderr } = await pccx(['ingest', '.'], { cwd });
  expect([status, stdout.slice(0, 9)]).toEqual([1, '2 modules']);
  expect(stderr).toContain('bad.sv:2:8: error: Expected an expression, found "=". [syntax]');
});

test('a stop ends the parsing', async () => {
  const stop = new AbortController();
  const files = Object.fromEntries(
    Array.from({ length: 50 }, (_, n) => [`m${n}.sv`, `module m${n}; endmodule`]),
  );
  const progress = ({ label }) => label === 'Parsing' && stop.abort(new Error('stopped'));
  await expect(
    ingest(
      { paths: ['.'] },
      createContext({ cwd: scratchFolder(files), signal: stop.signal, progress }),
    ),
  ).rejects.toThrow('stopped');
});

test('the hierarchy opens each module once, so recursion ends', async () => {
  const design = await ingestText(
    'module top; tree a [2] (), b(); endmodule module tree; if (0) tree again(); gone g(); endmodule',
    'cell.sv',
    createContext(),
  );
  expect(hierarchy(design)).toMatchObject([
    {
      label: 'top',
      children: [
        {
          note: 'tree, ×2',
          children: [
            { note: 'tree, off by default, as above' },
            { note: 'gone, not in the design' },
          ],
        },
        { note: 'tree, as above', children: [] },
      ],
    },
  ]);
  expect(findUnit(design, 'cell.sv#tree').name).toBe('tree');
  expect(() => findUnit(design, 'tre')).toThrow('Did you mean "tree"?');
});

test("a part of a project can be read without the project's top", async () => {
  const files = {
    'pccx.toml': 'sources = ["rtl"]\ntop = ["top"]',
    'rtl/top.sv': 'module top; endmodule',
    'rtl/m.sv': 'module m; endmodule',
  };
  expect((await ingestFiles(files, { paths: ['rtl/m.sv'] })).tops).toEqual(['rtl/m.sv#m']);
});

test('unsaved text stands in for a file, and is forgotten afterwards', async () => {
  const cwd = scratchFolder({ 'a.sv': 'module saved; endmodule' });
  const names = async (unsaved?: Map<string, string>) =>
    (await ingest({ paths: ['.'] }, createContext({ cwd, unsaved }))).modules.map(
      ({ name }) => name,
    );
  expect(await names(new Map([[`${cwd}/a.sv`, 'module typed; endmodule']]))).toEqual(['typed']);
  expect(await names()).toEqual(['saved']);
});

test('a link to a folder above is not followed, and one to a folder beside is', async () => {
  const cwd = scratchFolder({
    'axi/a.sv': 'module a; endmodule',
    'sync/b.sv': 'module b; endmodule',
    'other/c.sv': 'module c; endmodule',
  });
  symlinkSync('..', path.join(cwd, 'axi/everything'));
  symlinkSync('../sync', path.join(cwd, 'axi/lib'));
  const { modules } = await ingest({ paths: ['axi'] }, createContext({ cwd }));
  expect(modules.map(({ name }) => name)).toEqual(['a', 'b']);
});

test.each(['\n', '\r\n', '\r'])('a file list with the line end %j names its files', async (end) => {
  const files = { 'a.f': ['// all', 'a.sv', ''].join(end), 'a.sv': 'module a; endmodule' };
  expect((await ingestFiles(files, { fileList: ['a.f'] })).modules).toHaveLength(1);
});

const USES_PACKAGE = (reference: string) => `module m(input [${reference}W:0] a); endmodule`;

test.each([
  [
    'a package with an escaped name changes',
    { 'p.sv': 'package \\p-1 ; localparam W = 1; endpackage', 'm.sv': USES_PACKAGE('\\p-1 ::') },
    { 'p.sv': 'package \\p-1 ; localparam W = 2; endpackage' },
  ],
  [
    'the user of a package that is named far from its "::" changes',
    { 'p.sv': 'package p; localparam W = 1; endpackage', 'm.sv': USES_PACKAGE('p::') },
    { 'm.sv': USES_PACKAGE(`p${' '.repeat(100)}::`) },
  ],
  [
    'a header stops including another',
    { 'a.inc': '`include "b.inc"', 'b.inc': '', 'm.sv': '`include "a.inc"\n`ifndef A\n`B\n`endif' },
    { 'a.inc': '`define A' },
  ],
])('the cache gives what a fresh read does after %s', async (_change, before, after) => {
  const cwd = scratchFolder(before);
  const run = (noCache = false) => ingest({ paths: ['.'], noCache }, createContext({ cwd }));
  await run();
  for (const [name, text] of Object.entries(after)) writeFileSync(path.join(cwd, name), text);
  const design = await run();
  expect(design).toEqual(await run(true));
  expect(design.diagnostics).toEqual([]);
});

test('a missing package is reported where it is named, not within a longer name', async () => {
  const text = 'package my_pkg; endpackage\nimport my_pkg::*;\nimport pkg ::*;';
  const { diagnostics } = await ingestText(text, 'a.sv', createContext());
  expect(diagnostics).toMatchObject([{ code: 'missing-package', line: 3, column: 8 }]);
});

test.each([
  ['rtl/**/*.sv', ['a', 'b', 'top']],
  ['rtl/**', ['a', 'b', 'top']],
  ['rtl/*.sv', ['top']],
  ['rtl/*/b', ['b']],
  ['old (v1)/*.sv', ['old']],
  ['../beside/*.sv', ['beside']],
  ['linked/*', ['beside']],
  ['linked/*/*.sv', ['beside']],
])('the pattern %s finds %j', async (pattern, names) => {
  const root = scratchFolder({
    'p [1]/rtl/top.sv': 'module top; endmodule',
    'p [1]/rtl/a/a.sv': 'module a; endmodule',
    'p [1]/rtl/a/notes.txt': 'No SystemVerilog.',
    'p [1]/rtl/a/b/b.sv': 'module b; endmodule',
    'p [1]/old (v1)/old.sv': 'module old; endmodule',
    'p [1]/linked/.keep': '',
    'beside/beside.sv': 'module beside; endmodule',
  });
  const cwd = path.join(root, 'p [1]');
  symlinkSync('../../beside', path.join(cwd, 'linked/ip'));
  const { modules, diagnostics } = await ingest({ paths: [pattern] }, createContext({ cwd }));
  expect([modules.map(({ name }) => name).sort(), diagnostics]).toEqual([names, []]);
});

test('excludes hold for what a pattern finds, but not for a source that is spelled out', async () => {
  const paths = ['rtl/a', 'rtl/a_tb', 'rtl/legacy/x/old', 'rtl/kept_tb'];
  const design = await ingestFiles(
    {
      'pccx.toml': 'sources = ["rtl/**/*.sv", "rtl/kept_tb.sv"]\nexcludes = ["*_tb.sv", "legacy"]',
      ...Object.fromEntries(paths.map((each) => [`${each}.sv`, 'module m; endmodule'])),
    },
    {},
  );
  expect(design.files.map((file) => file.path)).toEqual(['rtl/a.sv', 'rtl/kept_tb.sv']);
});

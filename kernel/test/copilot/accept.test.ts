import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { hazardOf, proveSameCode } from '../../src/copilot/prose/code.js';
import { withComments } from '../../src/copilot/prose/comments.js';
import { loadProposal, saveProposal } from '../../src/copilot/prose/store.js';
import { oneLine } from '../../src/copilot/text.js';
import { draftAll } from './support/mock-api.js';
import { BLINK, project, snapshot, useMockApi, WIRE } from './support/project.js';

const mock = useMockApi();
const wording = (text: (name: string) => string) =>
  (mock.api.replies = [(request) => draftAll(request, text)]);
const LONG =
  'It goes on for long enough that it has to be wrapped, and the pieces must then read back as one.';

test('accepted prose reads back as the descriptions, and leaves nothing to draft', async () => {
  const { pccx, copilot, propose, proposeOne } = project();
  wording((name) => `About ${name}. ${LONG}`);
  await copilot.accept((await proposeOne()).id);
  const blink = (await pccx.design()).modules[0]!;
  const items = [blink, ...blink.parameters, ...blink.ports, ...blink.fsms];
  expect(items.map(({ description }) => oneLine(description))).toEqual(
    ['it', 'Period', 'clk', 'rst_n', 'led', 'phase'].map((name) => `About ${name}. ${LONG}`),
  );
  expect((await propose()).proposals).toEqual([]);
});

test.each([
  ['utf-8', true, '\r\n'],
  ['utf-16le', true, '\r\n'],
  ['cp949', false, '\n'],
])(
  'a file in %s keeps its encoding and line ends, and undo restores its bytes',
  async (encoding, addBOM, newline) => {
    const save = (text: string) =>
      iconv.encode(text.replaceAll('\n', newline), encoding, { addBOM });
    const original = `// 입력을 그대로 출력으로 내보내는 모듈입니다.\n${WIRE.trimEnd()}`;
    const { file, copilot, proposeOne } = project({ 'through.sv': save(original) });
    wording(() => '신호입니다.');
    const { id } = await proposeOne({ language: 'ko', into: 'source' });
    await copilot.accept(id);
    const expected = original.replace(
      'module',
      '/// \\port a 신호입니다.\n/// \\port y 신호입니다.\nmodule',
    );
    expect(readFileSync(file('through.sv')).equals(save(expected))).toBe(true);
    await copilot.undo(id);
    expect(readFileSync(file('through.sv')).equals(save(original))).toBe(true);
  },
);

test('a rewrite replaces only the words of a description', async () => {
  const source = (module: string, port: string) =>
    `// Copyright 2026 Example\n\n/*!\n * ${module}\n * \\cycle None.\n */\nmodule through (\n  input a, // ${port}\n  /* verilator lint_off UNUSED */\n  output y // ${port}\n);\nendmodule\n`;
  const { read, copilot, proposeOne } = project({
    'through.sv': source('Old words,\n * on two lines.', 'Old.'),
  });
  wording(() => 'New.');
  await copilot.accept((await proposeOne({ rewrite: true })).id);
  expect(read('through.sv')).toBe(source('New.', 'New.'));
});

test.each([
  ['its code', (text: string) => text.replace('== LIT', '!= DARK')],
  ['its comment', (text: string) => `// Written by hand.\n${text}`],
])('it is refused after a change of %s', async (_, change) => {
  const { file, read, copilot, proposeOne } = project();
  const { id } = await proposeOne();
  writeFileSync(file('blink.sv'), change(BLINK));
  await expect(copilot.accept(id)).rejects.toThrow('blink.sv: the text has changed');
  expect(read('blink.sv')).toBe(change(BLINK));
  expect((await copilot.list()).proposals[0]?.obstacle).toContain('has changed');
});

test.each(['source', 'docstrings'])(
  'proposals for one file (%s) are accepted and undone apart',
  async (into) => {
    const { pccx, copilot, propose } = project({ 'both.sv': BLINK + WIRE });
    const [first, second] = (await propose({ into })).proposals;
    await copilot.accept(first!.id);
    await copilot.accept(second!.id);
    await copilot.undo(first!.id);
    expect((await pccx.design()).modules.map(({ description }) => description)).toEqual([
      '',
      'All about it.',
    ]);
  },
);

test.each(['\r', '\r\n'])(
  'a rewrite in a code page with %j line ends is undone to the byte',
  async (newline) => {
    const source = `// Two lines,\n// à la café.\n${WIRE}\n${BLINK}`.replaceAll('\n', newline);
    const bytes = iconv.encode(source, 'windows-1252');
    const { pccx, file, copilot, propose } = project({ 'both.sv': bytes });
    wording(() => LONG);
    const { proposals } = await propose({ rewrite: true });
    for (const { id } of proposals) await copilot.accept(id);
    const { modules } = await pccx.design();
    expect(modules.map(({ description }) => oneLine(description))).toEqual([LONG, LONG]);
    for (const { id } of proposals) await copilot.undo(id);
    expect(readFileSync(file('both.sv')).equals(bytes)).toBe(true);
  },
);

test('undo refuses to take out prose that has been edited since', async () => {
  const { file, read, copilot, proposeOne } = project();
  const { id } = await proposeOne();
  await copilot.accept(id);
  writeFileSync(file('blink.sv'), read('blink.sv').replace('All about led', 'My words'));
  await expect(copilot.undo(id)).rejects.toThrow('cannot be undone');
});

test('Korean goes to docstrings.toml, beside what is there', async () => {
  const docstrings =
    '# Mine.\n[modules.through]\ndescription = "A wire."\nports.a = ""\nports.y = { en = "Out." }\n';
  const { pccx, read, copilot, proposeOne } = project({
    'through.sv': WIRE,
    'docstrings.toml': docstrings,
  });
  wording(() => '"설명"입니다.');
  await copilot.accept((await proposeOne({ language: 'ko' })).id);
  const through = (await pccx.design()).modules[0]!;
  expect(
    [through, ...through.ports].map(({ description, translations }) => [
      description,
      translations.ko,
    ]),
  ).toEqual(['A wire.', '', 'Out.'].map((english) => [english, '"설명"입니다.']));
  expect([read('through.sv'), read('docstrings.toml').slice(0, 7)]).toEqual([WIRE, '# Mine.']);
});

test('an entry written meanwhile in docstrings.toml is not overwritten', async () => {
  const { file, copilot, proposeOne } = project();
  const { id } = await proposeOne({ into: 'docstrings' });
  writeFileSync(file('docstrings.toml'), '[modules.blink]\ndescription = "Mine."\n');
  await expect(copilot.accept(id)).rejects.toThrow('docstrings.toml: the text has changed');
});

test('nothing is written into a docstrings.toml of a newer version', async () => {
  const { file, copilot, proposeOne } = project();
  const { id } = await proposeOne({ into: 'docstrings' });
  writeFileSync(file('docstrings.toml'), 'version = 2\n');
  await expect(copilot.accept(id)).rejects.toThrow('format version 2 is newer');
});

test('undo removes a docstrings.toml that the acceptance made', async () => {
  const { file, copilot, proposeOne } = project();
  const { id } = await proposeOne({ language: 'ko' });
  await copilot.accept(id);
  expect(existsSync(file('docstrings.toml'))).toBe(true);
  await copilot.undo(id);
  expect(existsSync(file('docstrings.toml'))).toBe(false);
});

test('a rejected proposal leaves the queue, cannot be accepted, and can be reopened', async () => {
  const { cwd, copilot, proposeOne } = project();
  const before = snapshot(cwd);
  const { id } = await proposeOne();
  await copilot.reject(id);
  expect((await proposeOne()).status).toBe('rejected');
  expect((await copilot.list()).proposals).toEqual([]);
  await expect(copilot.accept(id)).rejects.toThrow('has been rejected');
  expect((await copilot.undo(id)).status).toBe('pending');
  expect(snapshot(cwd)).toEqual(before);
});

test('an edit changes what is written, and is checked like a draft', async () => {
  const { read, copilot, proposeOne } = project({ 'through.sv': WIRE });
  const { id } = await proposeOne();
  await expect(copilot.edit(id, 'module=ends */ here')).rejects.toThrow('comment delimiter');
  const { flags } = await copilot.edit(id, ['module=y = `b`', 'port:a=', 'port:y=']);
  expect(flags).toEqual([expect.stringContaining('"b"')]);
  await copilot.accept(id);
  expect(read('through.sv')).toBe(`/// \\module through y = \`b\`\n${WIRE}`);
});

test('a read-only file is left alone, and the proposal stays pending', async () => {
  const { file, copilot, proposeOne } = project();
  const { id } = await proposeOne();
  chmodSync(file('blink.sv'), 0o444);
  await expect(copilot.accept(id)).rejects.toThrow('read-only');
  expect((await copilot.list()).proposals).toHaveLength(1);
});

test('a file with bytes that do not decode is left alone', async () => {
  const bytes = Buffer.concat([Buffer.from(`\ufeff${WIRE}// `), Buffer.from([0xff, 0x0a])]);
  const { copilot, proposeOne } = project({ 'through.sv': bytes });
  await expect(copilot.accept((await proposeOne()).id)).rejects.toThrow('would be lost');
});

const HARMFUL = [
  'Done. */ wire w; /* More',
  'synopsys translate_off',
  'Fast. synthesis full_case',
  'verilator public',
  'Ends in \\',
];

test.each(HARMFUL)('a draft that says "%s" is left out and flagged', async (text) => {
  wording((name) => (name === 'a' ? text : 'Fine.'));
  const { flags, diff } = await project({ 'through.sv': WIRE }).proposeOne();
  expect(flags).toEqual([expect.stringContaining('port:a is left out')]);
  expect(diff).not.toContain('\\port a');
});

test.each(HARMFUL)('accept itself refuses "%s", however it got into the queue', async (text) => {
  const source = `/*\n * Old.\n */\n${WIRE}`;
  const { read, copilot, proposeOne } = project({ 'through.sv': source });
  const proposal = await loadProposal((await proposeOne({ rewrite: true })).id);
  proposal.items[0]!.text = text;
  await saveProposal(proposal);
  await expect(copilot.accept(proposal.id)).rejects.toThrow('change the code or a pragma');
  expect(read('through.sv')).toBe(source);
});

test('prose that passes as harmless never changes code, wherever its lines break', () => {
  const words = fc.constantFrom(
    'synthesis',
    'pragma',
    'verilator',
    '*',
    '/',
    '//',
    '"',
    '`define',
    '(*',
    'a',
    'x'.repeat(40),
    '한글',
  );
  const text = `/*\n * Old\n */\n${WIRE}`;
  const base = {
    file: 'a.sv',
    encoding: 'utf-8',
    text,
    startsFile: true,
    header: text.indexOf('module'),
  };
  const property = fc.property(
    fc.array(words, { minLength: 1, maxLength: 30, size: 'max' }),
    (parts) => {
      const prose = parts.join(' ');
      fc.pre(hazardOf(prose) === undefined);
      const after = withComments(base, [
        {
          kind: 'module',
          name: 'through',
          present: 'Old',
          span: { start: 6, end: 9 },
          text: prose,
        },
        { kind: 'port', name: 'a', present: '', text: prose },
      ]);
      expect(() => proveSameCode(text, after, 'a.sv')).not.toThrow();
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

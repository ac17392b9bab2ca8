import { expect, test } from '@jest/globals';
import { brief, mapsOf, SLAVE } from './support.js';

const commented = (tags: string[], unit = 'module m; localparam Base = 16; endmodule') =>
  mapsOf(`/*!\n${tags.map((tag) => ` * \\${tag}\n`).join('')} */\n${unit}`);

test('tags state a map, and a register hands its access and reset to its fields', async () => {
  const { maps, diagnostics } = await commented([
    'reg CTRL Base rw reset=0x31 Controls.',
    'ko 제어합니다.',
    'field enable [0] Starts it.',
    'field mode 5:4 ro',
    "reg ID 8'h00 ro width=64",
    'field magic [63:32] reset=0xFFFF_FFFF',
  ]);
  expect(diagnostics).toEqual([]);
  expect(maps[0].registers.map(brief)).toEqual([
    'ID @0 ro =18446744069414584320: magic 32+32 ro =4294967295',
    'CTRL @16 rw =49: mode 4+2 ro =3, enable 0+1 rw =1',
  ]);
  expect(maps[0].registers[1]).toMatchObject({
    description: 'Controls.',
    translations: { ko: '제어합니다.' },
    inferred: [],
  });
});

test('the code fills in what the tags leave out, marked as inferred', async () => {
  const { maps } = await commented(
    ['reg CONTROL ADDR_CTRL Controls.', 'field run [0] Runs.'],
    SLAVE,
  );
  const [control, status] = maps[0].registers;
  expect(brief(control)).toBe('CONTROL @0 rw =81: mode 4+4 rw =5, run 0+1 rw =1');
  expect([control, ...control.fields, status].map(({ inferred }) => inferred.join())).toEqual([
    'access,reset',
    'place,access,reset',
    'access,reset',
    'place,access',
  ]);
});

test('a tag that disagrees with the code about an offset is an error', async () => {
  const { diagnostics } = await commented(['reg CTRL 0x20'], SLAVE);
  expect(diagnostics).toMatchObject([{ code: 'register-mismatch', line: 2 }]);
});

test.each([
  ['register-overlap', 3, ['reg A 0', 'reg B 0']],
  ['register-overlap', 3, ['reg A 0 width=64', 'reg B 4']],
  ['register-overlap', 4, ['reg A 0', 'field x [3:0]', 'field y [4:3]']],
  ['register-duplicate', 3, ['reg A 0', 'reg A 4']],
  ['register-duplicate', 4, ['reg A 0', 'field x [0]', 'field x [1]']],
  ['register-range', 3, ['reg A 0 width=8', 'field x [8]']],
  ['register-range', 3, ['reg A 0', 'field x [1:0] reset=4']],
  ['register-tag', 2, ['reg A']],
  ['register-tag', 2, ['reg A Bsae', 'field x [0]']],
  ['register-tag', 2, ['reg A 0 rest=0']],
  ['register-tag', 2, ['field x [0]']],
  ['register-tag', 3, ['reg A 0', 'field x [0:3]']],
  ['register-tag', 3, ['reg A 0', 'field x [99999999:0]']],
])('%s on line %d for %j', async (code, line, tags) => {
  expect((await commented(tags)).diagnostics).toMatchObject([{ severity: 'error', code, line }]);
});

test('a read-only and a write-only register may share an address', async () => {
  expect((await commented(['reg RX 0 ro', 'reg TX 0 wo'])).diagnostics).toEqual([]);
});

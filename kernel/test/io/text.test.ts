import { expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { decodeText, encodeText } from '../../src/io/text.js';

const source = (comment: string) => `module m; // ${comment}\r\nendmodule\r\n`;

test.each([
  ['cp949', ['클록', '리셋 신호', '명령을 해석하고 결과를 저장한다', '버퍼 가득 참', '읽기 전용']],
  ['gbk', ['时钟', '复位信号', '先进先出缓冲器', '串口波特率分频', '计算乘积，累加。']],
  ['shift_jis', ['クロック', '入力', '非同期リセット', '受信完了割込', '状態を表示する']],
  ['euc-jp', ['クロック入力', '状態を表示する']],
  ['big5', ['時脈訊號', '資料暫存器']],
  ['windows-1251', ['тактовый сигнал', 'Сброс счетчика']],
  [
    'windows-1252',
    [
      'Zähler',
      'Größe in µs',
      '© José Muñoz',
      'déjà prêt à 25 °C',
      'Überlauf',
      '±5',
      'ação',
      '“quoted” – text',
    ],
  ],
])('a few words in %s are recognised', (encoding, comments) => {
  const decoded = comments.map((comment) => decodeText(iconv.encode(source(comment), encoding)));
  expect(decoded).toEqual(
    comments.map((comment) => ({
      text: source(comment),
      encoding,
      hasByteOrderMark: false,
      assumed: true,
    })),
  );
});

test.each(
  ['utf-8', 'utf-16le', 'utf-16be'].flatMap(
    (encoding) =>
      [
        [encoding, true],
        [encoding, false],
      ] as const,
  ),
)(
  '%s with a byte-order mark: %s, is read without doubt and written back the same',
  (encoding, addBOM) => {
    const bytes = iconv.encode(source('클록 µ'), encoding, { addBOM });
    const decoded = decodeText(bytes, 'gbk');
    expect(decoded).toEqual({
      text: source('클록 µ'),
      encoding,
      hasByteOrderMark: addBOM,
      assumed: false,
    });
    expect(encodeText(decoded.text, decoded, 'm.sv')).toEqual(bytes);
  },
);

test('the encoding that the user gives is taken', () => {
  expect(decodeText(Buffer.from([0xb0, 0xa1]), 'gbk')).toMatchObject({
    text: '啊',
    assumed: false,
  });
});

test('one damaged byte does not turn UTF-8 into something else', () => {
  const bytes = Buffer.concat([
    Buffer.from(source('명령을 해석하고 결과를 저장한다')),
    Buffer.from([0xe9]),
  ]);
  expect(decodeText(bytes)).toMatchObject({
    text: expect.stringContaining('명령을'),
    assumed: true,
  });
});

test('writing refuses to lose a character', () => {
  expect(() =>
    encodeText('é 한', { encoding: 'windows-1252', hasByteOrderMark: false }, 'm.sv'),
  ).toThrow('m.sv: its encoding, windows-1252, cannot hold "한"');
});

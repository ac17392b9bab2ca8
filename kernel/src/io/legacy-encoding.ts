/**
 * Guesses the code page of text that is not Unicode. Source files often have only a few words that
 * are not ASCII, too few for statistical detectors, so each reading is scored by how ordinary its
 * characters are in its language.
 */
import iconv from 'iconv-lite';
import { sum } from './totals.js';

interface Candidate {
  encoding: string;
  /** From -1 to 1 for a character that is not ASCII, given the code that it was read from. */
  score: (character: string, code: number) => number;
}

const COMMON_KOREAN =
  '이다는의에을를가하고지로기한서리시사자스트터데입력출신호클록럭레상태값주소비동작설정수제어모듈드및대으니합용인';
const COMMON_CHINESE =
  '的一是在不了有和中为上个到时钟信号输入出数据复位寄存器状态模块地址读写使能控制计有效低高电平发送接收系统';
const COMMON_TRADITIONAL =
  '的一是在不了有和中為上個到時脈鐘信訊號輸入出數據資料暫存器狀態模組位址讀寫控制計效低高電系統';

const within = (code: number, low: number, high: number): boolean => code >= low && code <= high;
/** The double-byte standards put their everyday characters in one block, with both bytes high. */
const inBlock = (code: number, low: number, high: number): boolean =>
  within(code >> 8, low, high) && (code & 0xff) >= 0xa1;

const RARE = -0.5;

/** In a tie, the earlier one is taken. */
const CANDIDATES: Candidate[] = [
  {
    encoding: 'cp949',
    score(character, code) {
      if (COMMON_KOREAN.includes(character)) return 1;
      if (inBlock(code, 0xb0, 0xc8)) return 0.6; // Hangul
      return inBlock(code, 0xa1, 0xa6) ? 0.3 : RARE; // Symbols
    },
  },
  {
    encoding: 'gbk',
    score(character, code) {
      if (COMMON_CHINESE.includes(character)) return 1;
      if (inBlock(code, 0xb0, 0xd7)) return 0.55; // First-level hanzi
      return inBlock(code, 0xa1, 0xa3) ? 0.3 : RARE; // Symbols
    },
  },
  {
    encoding: 'shift_jis',
    score(_character, code) {
      if (within(code, 0x829f, 0x8396)) return 1; // Kana
      return within(code, 0x889f, 0x9872) || code >> 8 === 0x81 ? 0.55 : RARE; // Kanji, symbols
    },
  },
  {
    encoding: 'euc-jp',
    score(_character, code) {
      if (inBlock(code, 0xa4, 0xa5)) return 1; // Kana
      return inBlock(code, 0xb0, 0xcf) || code >> 8 === 0xa1 ? 0.45 : RARE; // Kanji, symbols
    },
  },
  {
    encoding: 'big5',
    score(character, code) {
      if (COMMON_TRADITIONAL.includes(character)) return 1;
      return within(code, 0xa140, 0xc67e) ? 0.35 : RARE; // Symbols, frequent hanzi
    },
  },
  {
    encoding: 'windows-1251',
    score(character) {
      if (/[оеаинтсрвл]/.test(character)) return 0.9;
      return /[а-яё]/.test(character) ? 0.4 : 0;
    },
  },
];

const SAMPLE_BYTES = 4096;
const CLEAR_LEAD = 0.1;

/** The lines that are not ASCII, whole, so that no character is cut in two. */
function sampleOf(bytes: Buffer): Buffer {
  const lines = bytes
    .toString('latin1')
    .split('\n')
    .filter((line) => /[\x80-\xff]/.test(line));
  let length = 0;
  return Buffer.from(
    lines
      .filter((line) => (length += line.length) - line.length < SAMPLE_BYTES)
      .join('\n')
      .slice(0, 16 * SAMPLE_BYTES),
    'latin1',
  );
}

function scoreOf({ encoding, score }: Candidate, sample: Buffer): number {
  const text = iconv.decode(sample, encoding);
  const scores = [...text.matchAll(/[^\0-\x7f]/gu)].map(({ 0: character, index }) => {
    if (character === '\ufffd') return -3;
    const code = parseInt(iconv.encode(character, encoding).toString('hex'), 16);
    // An accented letter within a Latin word reads as one stray character between ASCII letters.
    const isAlone = /^[\0-\x7f]*$/.test(
      text.slice(Math.max(0, index - 1), index) + text.slice(index + 1, index + 2),
    );
    return score(character, code) - (isAlone ? 0.6 : 0);
  });
  return sum(scores) / scores.length;
}

/** Western text has few bytes that are not ASCII, and seldom three of them in a row. */
function westernScore(sample: Buffer): number {
  const runs = sample.toString('latin1').match(/[\x80-\xff]+/g) ?? [];
  const isOrdinary = (run: string): boolean =>
    run.length <= 2 &&
    /^[\x80\x85\x91-\x97\x99\xa0\xa7\xa9\xab\xae\xb0-\xb3\xb5\xb7\xbb-\xff]+$/.test(run);
  const ordinary = runs.filter(isOrdinary).join('').length;
  return (0.58 * ordinary) / runs.join('').length;
}

/** `isClear` is false where another reading is nearly as likely, or some bytes have none. */
export function guessLegacyEncoding(bytes: Buffer): { encoding: string; isClear: boolean } {
  const sample = sampleOf(bytes);
  // UTF-8 with a few damaged bytes is still UTF-8.
  const asUtf8 = sample.toString().match(/[^\0-\x7f]/gu) ?? [];
  if (asUtf8.filter((character) => character === '\ufffd').length < asUtf8.length / 5)
    return { encoding: 'utf-8', isClear: false };
  const [best, second] = [
    { encoding: 'windows-1252', score: westernScore(sample) },
    ...CANDIDATES.map((each) => ({ encoding: each.encoding, score: scoreOf(each, sample) })),
  ].sort((left, right) => right.score - left.score);
  return { encoding: best!.encoding, isClear: best!.score - second!.score >= CLEAR_LEAD };
}

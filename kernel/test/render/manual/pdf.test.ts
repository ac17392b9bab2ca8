import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { loadProject } from '../../../src/io/project.js';
import { isaManual } from '../../../src/render/isa/pdf.js';
import { AWKWARD_TEXT, checkToml, LAMPS, succeed } from '../../isa/support.js';
import { pccx, scratchFolder, testWithTool } from '../../support/index.js';

const PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

const HOSTILE = '#read("/etc/hostname") \\input{/etc/hostname} ]] $x$ @ref -- = 100%';

const CHAPTER = `# Wiring & power_on

Plain **bold** ${HOSTILE.replace('\\', '\\\\')} → 한글 설명

1. first
   - [inner](https://example.org/a_b#c%20d)

| Pin | Use |
| --- | --- |
| [1] | \`a_b\` |

> A note.

![A picture](pixel.png)

\`\`\`
\\end{codeblock} ${'`'}{raw}
\`\`\`
`;

const MANY_VALUES = Array.from(
  { length: 120 },
  (_, value) => `{ name = "V${value}", value = ${value} }`,
);

const PROJECT = {
  'isa.toml': `${LAMPS}details = ${JSON.stringify(AWKWARD_TEXT)}
pseudocode = ${JSON.stringify(Array.from({ length: 90 }, (_, line) => `step ${line}`).join('\n'))}
[[enums]]\nname = "level #1_e"\nwidth_bits = 8\nvalues = [${MANY_VALUES.join(', ')}]`,
  'pccx.toml': '[isa]\ntarget = "Board #1"\npreface = "Preface.md"\nchapters = ["text/wiring.md"]',
  'Preface.md': 'Read this first.',
  'text/wiring.md': CHAPTER,
  'text/pixel.png': PIXEL,
};

const DEFAULT_FILE = '_build/pdf/lamps-isa-v0.1.pdf';

/** An environment in which no font is installed. */
function withoutFonts() {
  const empty = scratchFolder();
  const folder = scratchFolder({
    'fonts.conf': `<fontconfig><dir>${empty}</dir><cachedir>${empty}</cachedir></fontconfig>`,
  });
  return { FONTCONFIG_FILE: path.join(folder, 'fonts.conf') };
}

describe.each([
  ['typst', testWithTool('pdftotext')],
  ['xelatex', testWithTool('xelatex')],
])('with %s', (engine, testWithEngine) => {
  testWithEngine("the manual has every part in order, and the user's text stays text", async () => {
    const cwd = scratchFolder(PROJECT);
    expect(await pccx(['isa', 'pdf', '--engine', engine], { cwd })).toMatchObject({ status: 0 });
    const text = (await succeed('pdftotext', ['-layout', DEFAULT_FILE, '-'], cwd)).replace(
      /\s+/g,
      ' ',
    );
    const parts = [
      'Instruction Set Manual',
      'Board #1',
      'Read this first.',
      'Contents',
      'Wiring & power_on',
      '#read("/etc/hostname") \\input{/etc/hostname} ]] $x$ @ref -- = 100%',
      '한글',
      '[1] a_b',
      'A picture',
      '\\end{codeblock}',
      '0x1 SET A Light a lamp.',
      '0x3–0xF Unused',
      '[11:9]',
      '8:1 level 8 0 is dark',
      '#x $y {z} %w <b>',
      'step 0',
      'step 89',
      'Appendix A',
      '0x77 V119',
    ];
    let position = 0;
    for (const part of parts) {
      expect(text.slice(position)).toContain(part);
      position = text.indexOf(part, position);
    }
  });

  testWithEngine('Korean without a font is refused with the fix', async () => {
    const cwd = scratchFolder({ 'isa.toml': LAMPS.replace('Light a lamp.', '램프') });
    const run = await pccx(['isa', 'pdf', '--engine', engine], { cwd, env: withoutFonts() });
    expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining('fonts-noto-cjk') });
    expect(existsSync(path.join(cwd, DEFAULT_FILE))).toBe(false);
  });
});

test('Typst needs no font or tool from the system, and gives the same bytes each time', async () => {
  const cwd = scratchFolder({ 'isa.toml': LAMPS });
  const env = { ...withoutFonts(), PATH: '' };
  for (const file of ['a.pdf', 'b.pdf']) await pccx(['isa', 'pdf', '-o', file], { cwd, env });
  const [first, second] = ['a.pdf', 'b.pdf'].map((file) => readFileSync(path.join(cwd, file)));
  expect(first.subarray(0, 5).toString()).toBe('%PDF-');
  expect(first.equals(second)).toBe(true);
});

test('asking for an absent xelatex names the way out', async () => {
  const cwd = scratchFolder({ 'isa.toml': LAMPS });
  const run = await pccx(['isa', 'pdf', '--engine', 'xelatex'], { cwd, env: { PATH: '' } });
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining('--engine typst') });
});

test('a missing picture is named with its chapter', async () => {
  const cwd = scratchFolder({ ...PROJECT, 'text/wiring.md': '![](gone.png)' });
  const { stderr } = await pccx(['isa', 'pdf'], { cwd });
  expect(stderr).toContain('text/wiring.md: the picture gone.png does not exist');
});

test('a chapter is read in the encoding that the project states', async () => {
  const cwd = scratchFolder({
    'isa.toml': LAMPS,
    'pccx.toml': 'encoding = "koi8-r"\n[isa]\npreface = "Preface.md"',
    'Preface.md': Buffer.from([0xed, 0xc9, 0xd2]),
  });
  const { isa } = checkToml(LAMPS);
  const project = await loadProject(cwd);
  const { source } = await isaManual({ isa, project, engine: 'typst', language: 'en' }, cwd);
  expect(source).toContain('Мир');
});

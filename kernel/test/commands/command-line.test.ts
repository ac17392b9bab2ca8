import { execFileSync } from 'node:child_process';
import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { valueCommand } from '../../src/commands/command.js';
import { parseCommandLine } from '../../src/commands/command-line.js';
import { designOptions } from '../../src/commands/design-options.js';
import { invoke } from '../../src/commands/invoke.js';
import { Memory } from '../../src/commands/memory.js';
import { replayLine } from '../../src/commands/replay.js';
import { resolveOptions } from '../../src/commands/resolve-options.js';
import { commands } from '../../src/commands/table.js';
import { createContext } from '../../src/io/context.js';
import { UsageError } from '../../src/io/errors.js';

const echo = valueCommand({
  name: 'docs echo',
  summary: 'Return the options',
  options: {
    ...designOptions,
    depth: { type: 'integer', default: 3, help: '' },
    share: { type: 'number', above: 0, most: 1, help: '' },
    sizes: { type: 'integer', many: true, commaSeparated: true, least: 1, help: '' },
    style: { type: 'string', choices: ['plain', 'fancy'], help: '' },
    only: { type: 'string', many: true, commaSeparated: true, help: '' },
  },
  run: async (options) => options,
  view: () => [],
});

function parse(...words: string[]) {
  const request = parseCommandLine([echo], words);
  if (request.kind !== 'run') throw new Error(request.text);
  return resolveOptions(echo, request.options);
}

describe('a command line', () => {
  test('takes values attached to short flags, as compilers do', () => {
    expect(parse('docs', 'echo', 'a.sv', '-Iinc', '-DWIDTH=8', '-D', 'FAST', 'b.sv')).toMatchObject(
      {
        paths: ['a.sv', 'b.sv'],
        include: ['inc'],
        define: ['WIDTH=8', 'FAST'],
        depth: 3,
        noCache: false,
      },
    );
  });

  test('splits comma-separated lists', () => {
    expect(parse('docs', 'echo', '--only', 'a, b', '--only=c').only).toEqual(['a', 'b', 'c']);
  });

  test.each([
    [['docs', 'ehco'], 'Did you mean "docs echo"?'],
    [['docs', 'echo', '--no-cahce'], 'Did you mean "--no-cache"?'],
    [['docs', 'echo', '--style', 'fansy'], 'must be one of plain, fancy'],
    [['docs', 'echo', '--depth', '1.5'], 'needs a whole number'],
    [['docs', 'echo', '--share', '0'], '--share must be above 0, not 0.'],
    [['docs', 'echo', '--share', '1.5'], '--share must be at most 1, not 1.5.'],
    [['docs', 'echo', '--sizes', '1,0'], '--sizes must be at least 1, not 0.'],
    [['docs', 'xxxxxxxx'], 'There is no command "docs xxxxxxxx". See "pccx help".'],
    [['dcos'], 'Did you mean "docs"?'],
    [['docs', 'echo', '--depth'], 'needs a value'],
    [['docs', 'echo', '--top', '--no-cache'], 'needs a value'],
    [['docs', 'echo', '--no-cache=yes'], 'takes no value'],
  ])('%j is a usage error that says: %s', (words, message) => {
    expect(() => parse(...words)).toThrow(UsageError);
    expect(() => parse(...words)).toThrow(message);
  });

  test.each([
    ['isa pdf --lang ko', 'Did you mean "--language"?'],
    ['isa emit --format c', 'Did you mean "--lang"?'],
    ['isa emit --language=rust', 'Did you mean "--lang"?'],
    ['isa emit --out isa.h', 'Did you mean "--output"?'],
    ['isa emit --colour red', 'See "pccx isa emit --help".'],
    ['sql run.pccx query', 'A trace goes after --trace.'],
  ])('%s is answered with: %s', (line, message) => {
    expect(() => parseCommandLine(commands, line.split(' '))).toThrow(message);
  });

  test('gives help however often that is asked for', () => {
    const asking = fc.array(fc.constantFrom('help', '--help', '-h'), {
      minLength: 1,
      maxLength: 3,
    });
    const topics = fc.constantFrom([], ['docs'], ['docs', 'echo']);
    fc.assert(
      fc.property(asking, topics, (words, topic) => {
        expect(parseCommandLine([echo], [...words, ...topic])).toEqual({
          kind: 'text',
          text: expect.stringContaining('docs echo'),
        });
      }),
      { seed: 1 },
    );
  });

  test('lists a group when only the group is named', () => {
    expect(parseCommandLine([echo], ['docs'])).toEqual({
      kind: 'text',
      text: expect.stringContaining('docs echo'),
    });
  });
});

describe('a replay line', () => {
  test('gives the same options once a real shell has split it', () => {
    const word = fc.string({
      unit: fc.constantFrom(...' \'"$`\\*;&|#~!-=\n한a'),
      minLength: 1,
      maxLength: 8,
    });
    const given = fc.record({
      paths: fc.array(word, { maxLength: 3 }),
      define: fc.array(word, { maxLength: 2 }),
      depth: fc.integer(),
    });
    fc.assert(
      fc.property(given, (options) => {
        const resolved = resolveOptions(echo, options);
        const script = `pccx() { printf '%s\\0' "$@"; }\n${replayLine(echo, resolved)}`;
        const words = execFileSync('sh', ['-c', script], { encoding: 'utf8' })
          .split('\0')
          .slice(0, -1);
        expect(parse(...words)).toEqual(resolved);
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  test('spells out the design that a notebook remembered', async () => {
    const memory = new Memory();
    await invoke(echo, { paths: ['my rtl'], define: ['FAST'] }, createContext(), memory);
    const { replay } = await invoke(echo, { depth: 5 }, createContext(), memory);
    expect(replay).toBe("pccx docs echo 'my rtl' -D FAST --depth 5");
  });

  test('carries nothing over once another design is named', async () => {
    const memory = new Memory();
    await invoke(echo, { paths: ['old'], define: ['FAST'] }, createContext(), memory);
    const { replay } = await invoke(echo, { paths: ['new'] }, createContext(), memory);
    expect(replay).toBe('pccx docs echo new');
  });
});

describe.each(commands.map((command) => [command.name, command] as const))(
  'pccx %s',
  (name, command) => {
    test('has help that names every option, and no two share a short flag', () => {
      const request = parseCommandLine(commands, [...name.split(' '), '--help']);
      const specs = Object.values(command.options);
      const shorts = specs.flatMap((spec) => ('short' in spec ? [spec.short] : []));
      for (const { help } of specs)
        expect(request).toEqual({ kind: 'text', text: expect.stringContaining(help) });
      expect(request).toEqual({ kind: 'text', text: expect.stringContaining(command.summary) });
      expect(new Set([...shorts, 'h']).size).toBe(shorts.length + 1);
    });
  },
);

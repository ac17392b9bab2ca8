import { describe, expect, test } from '@jest/globals';
import { type Command, streamCommand } from '../../src/commands/command.js';
import { invoke } from '../../src/commands/invoke.js';
import { Memory } from '../../src/commands/memory.js';
import { optionsOf } from '../../src/commands/options.js';
import { commands } from '../../src/commands/table.js';
import { traceOptions } from '../../src/commands/trace-options.js';
import { createContext } from '../../src/io/context.js';

const named = (name: string): Command => commands.find((each) => each.name === name)!;
const [ingest, analyze] = [named('ingest'), named('analyze')];
const DESIGN = { paths: ['rtl'], define: ['FAST'], top: ['npu'] };
const TRACE = { trace: ['a.vcd'], raw: true, clock: 'clk', buffer: ['level'] };

function afterOpening() {
  const memory = new Memory();
  memory.keep(ingest, DESIGN);
  memory.keep(analyze, TRACE);
  return memory;
}

const recalled = (memory: Memory, command: Command) =>
  optionsOf(command.options, memory.fill(command, {}));

test.each(commands.map(({ name }) => name))(
  'pccx %s, on what is remembered, leaves all of that remembered',
  (name) => {
    const memory = afterOpening();
    memory.keep(named(name), memory.fill(named(name), {}));
    expect([recalled(memory, ingest), recalled(memory, analyze)]).toEqual([DESIGN, TRACE]);
  },
);

test('a command that names its own traces takes no options from the last one', () => {
  expect(recalled(afterOpening(), named('compare'))).toEqual({});
});

test('naming the same design again, without its options, drops them', () => {
  const memory = afterOpening();
  memory.keep(ingest, { paths: ['rtl'] });
  expect(recalled(memory, ingest)).toEqual({ paths: ['rtl'] });
});

describe('a stream command', () => {
  const read = streamCommand({
    name: 'read',
    summary: '',
    options: traceOptions,
    async *run({ trace }) {
      if (trace.includes('absent')) throw new Error('cannot be opened');
      yield 'rows';
    },
  });

  async function traceAfterReading(trace: string) {
    const memory = afterOpening();
    const outcome = await invoke(read, { trace }, createContext(), memory);
    if (outcome.kind === 'stream')
      await outcome.chunks[Symbol.asyncIterator]().next().catch(String);
    return recalled(memory, analyze).trace;
  }

  test('makes its trace the last one opened', async () => {
    expect(await traceAfterReading('b.pccx')).toEqual(['b.pccx']);
  });

  test('leaves the last trace when its own cannot be opened', async () => {
    expect(await traceAfterReading('absent')).toEqual(['a.vcd']);
  });
});

import { expect, test } from '@jest/globals';
import { invoke } from '../../src/commands/invoke.js';
import type { GivenOptions } from '../../src/commands/options.js';
import { timelineCommands } from '../../src/commands/timeline.js';
import { createContext } from '../../src/io/context.js';
import { viewToBundles } from '../../src/render/view/bundles.js';
import { pccx, scratchFolder } from '../support/index.js';
import { vcdOf } from '../trace/support.js';

const rank = (number: number, base: number) =>
  JSON.stringify({
    distributedInfo: { rank: number },
    traceEvents: [
      {
        ph: 'X',
        cat: 'cpu_op',
        name: '<b>op</b>',
        pid: 1,
        tid: 1,
        ts: base,
        dur: 2,
        args: { size: number },
      },
    ],
  });

const cwd = scratchFolder({
  'a.csv':
    'core,name,start,duration\n10,DMA_READ,0,100\n2,DMA_READ,150,20\n2,MAC_COMPUTE,40,20\n2,MAC_COMPUTE,90,30\n',
  'ranks/0.json': rank(0, 1000),
  'ranks/1.json': rank(1, 1005),
  'wave.vcd': vcdOf({ 'tb.a.busy': [0, 1, 1, 0, 1, 0, 0], 'tb.b.busy': [1, 0, 0, 0, 0, 0, 1] }),
});

async function run(name: string, options: GivenOptions) {
  const command = timelineCommands.find((each) => each.name === `trace ${name}`)!;
  const outcome = await invoke(command, options, createContext({ cwd }));
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- tests look into any result
  return outcome as Extract<typeof outcome, { kind: 'value' }> & { value: any };
}

test('tracks are in the order of their numbers', async () => {
  const { value } = await run('timeline', { trace: 'a.csv' });
  expect(value.tracks.map(({ label }) => label)).toEqual(['core 2', 'core 10']);
});

test('a track that the trace lacks is reported, and the others are shown', async () => {
  const { value } = await run('timeline', { trace: 'a.csv', track: ['core 2', 'core2'] });
  expect(value).toMatchObject({
    tracks: [{ name: 'core 2' }],
    diagnostics: [{ code: 'unknown-track', message: expect.stringContaining('--track core2:') }],
  });
});

test('totals count only the time inside the range', async () => {
  const { value } = await run('totals', { trace: 'a.csv', from: 60, to: 150 });
  expect(value.rows).toEqual([
    { name: 'DMA_READ', events: 1, total: 40, mean: 100, longest: 100 },
    { name: 'MAC_COMPUTE', events: 1, total: 30, mean: 30, longest: 30 },
  ]);
});

test('find counts every match, in either case, and gives the first', async () => {
  const { value } = await run('find', { trace: 'a.csv', name: 'mac_', maxRows: 1 });
  expect(value).toMatchObject({ matches: 2, spans: [{ track: 'core 2', start: 40, stop: 60 }] });
});

test('the text to find is no pattern and no SQL', async () => {
  for (const name of ['%', "' OR ''='"])
    expect((await run('find', { trace: 'a.csv', name })).value.matches).toBe(0);
});

test('ranks share one clock, and --time-base-of reads a range on that of one', async () => {
  const { value } = await run('timeline', { trace: 'ranks', from: 0, to: 2000, timeBaseOf: 1 });
  expect(value.range).toEqual({ start: 5000, stop: 7000 });
  expect(value.spans).toMatchObject([{ part: 1, start: 5000, stop: 7000 }]);
  expect((await run('find', { trace: 'ranks', name: 'op', from: 1 })).value.spans).toMatchObject([
    { part: 1, start: 5000, args: '{"size":1}' },
  ]);
});

test("a signal's track is high exactly where its pulses are", async () => {
  const { value } = await run('timeline', { trace: 'wave.vcd', signal: 'a.busy' });
  const times = (keep) => value.spans.filter(keep).map(({ start, stop }) => [start, stop]);
  expect(times(({ track }) => track === 'tb.a.busy')).toHaveLength(2);
  expect(times(({ track, name }) => track === 'signal tb.a.busy' && name === '1')).toEqual(
    times(({ track }) => track === 'tb.a.busy'),
  );
});

test('a signal keeps the value that it had before the range', async () => {
  const { value } = await run('timeline', {
    trace: 'wave.vcd',
    signal: 'b.busy',
    from: 3,
    to: 5,
    track: 'none',
  });
  expect(value.spans).toMatchObject([{ name: '0', stop: 5, events: 1 }]);
});

test.each([
  [{ trace: 'wave.vcd', signal: 'busy' }, /2 signals match, such as tb\.a\.busy, tb\.b\.busy/],
  [{ trace: 'wave.vcd', signal: 'bussy' }, /bussy: there is no such signal.*"busy"/],
  [{ trace: 'a.csv', from: 5, to: 5 }, /--to must be later than 5/],
  [{ trace: 'a.csv', part: 3 }, /no part 3/],
  [{ trace: 'a.csv', pixels: 0 }, /--pixels must be/],
])('%j is refused with its cause', async (options, message) => {
  await expect(run('timeline', options)).rejects.toThrow(message);
});

test('names stay text in the picture', async () => {
  const [bundle] = await viewToBundles(await (await run('timeline', { trace: 'ranks' })).view());
  expect(bundle!['image/svg+xml']).toContain('&lt;b&gt;op');
});

test('what a notebook saves does not grow with the trace', async () => {
  await pccx(['trace', 'generate', '--tiles', '2000', '-o', 'long.pccx'], { cwd });
  const { value, view } = await run('timeline', { trace: 'long.pccx' });
  expect(value.spans.reduce((sum, { events }) => sum + events, 0)).toBe(320_008);
  expect(JSON.stringify(await viewToBundles(await view())).length).toBeLessThan(400_000);
});

test('the length of ranks that start apart is that of their timeline', async () => {
  const { stdout } = await pccx(['trace', 'info', 'ranks', '--json'], { cwd });
  const { value } = await run('find', { trace: 'ranks', name: 'op' });
  expect([JSON.parse(stdout).length, value.range]).toEqual([7000, { start: 0, stop: 7000 }]);
});

test('info says so where the timeline is not simply 0 to the length', async () => {
  const late = scratchFolder({ 'a.csv': 'core,name,start,duration\n0,DMA_READ,14,100\n' });
  const { stdout } = await pccx(['trace', 'info', 'a.csv'], { cwd: late });
  expect(stdout).toContain('The length counts from 0. The timeline covers cycles 14 to 114.');
});

test('totals print their count under the name that it has in JSON', async () => {
  const { stdout } = await pccx(['trace', 'totals', 'a.csv'], { cwd });
  expect(stdout).toMatch(/^4 events in .*^name +events /ms);
});

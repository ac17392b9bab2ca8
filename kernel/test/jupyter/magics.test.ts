import { beforeEach, describe, expect, test } from '@jest/globals';
import { runProgram } from '../../src/io/process.js';
import { builtModule } from '../../src/io/paths.js';
import { sharedKernel } from './support/client.js';
import { BLINKER, RTL } from './support/designs.js';

const kernel = sharedKernel({
  ...RTL,
  'two words/spare.sv': 'module spare; endmodule\n',
  'loads.csv': "unit,load\nmac,3\no'dma,1\n",
});

beforeEach(() => kernel.run('%pccx ingest rtl'));

/** What a shell prints for the replay line under a cell's output. */
async function replayed(text: string) {
  const line = text.slice(text.lastIndexOf('\npccx ') + '\npccx '.length);
  const script = `"$0" "$1" ${line}`;
  const { stdout } = await runProgram(
    'sh',
    ['-c', script, process.execPath, builtModule('cli/pccx.js')],
    { cwd: kernel.folder },
  );
  return `${stdout}\npccx ${line}`;
}

describe('%pccx', () => {
  test('ingest shows the hierarchy as HTML and as text, with its replay line', async () => {
    const { bundles, text } = await kernel.run('%pccx ingest rtl/');
    expect(bundles[0]['text/html']).toContain('u_blinker');
    expect(text).toMatch(/u_blinker[^]*\npccx ingest rtl\/$/);
  });

  test('show uses the design last opened, and spells it out in the replay line', async () => {
    const { bundles, text } = await kernel.run('%pccx show blinker');
    expect(bundles.filter((bundle) => 'image/svg+xml' in bundle)).toHaveLength(2);
    expect(text).toMatch(/\npccx show blinker rtl$/);
  });

  test('a file that a command wrote is a link', async () => {
    const { bundles } = await kernel.run("%pccx show blinker -o 'my figure.svg'");
    expect(bundles[0]['text/html']).toContain('href="my%20figure.svg"');
  });

  test('a second run gives the same outputs', async () => {
    const outputs = async () => (await kernel.run('%pccx show blinker --no-cache')).bundles;
    expect(await outputs()).toEqual(await outputs());
  });

  test('quotes, variables, expressions and lists make arguments', async () => {
    const code =
      "const folder = 'two words', more = ['A=1', 'B=2'];\n%pccx ingest $folder rtl/*.sv -D ${more[0]} -D \"X=${1 + 1}\" -D 'Y=$folder' # note";
    expect(await kernel.value(code)).toMatch(
      /\npccx ingest 'two words' rtl\/blinker.sv rtl\/board.sv -D A=1 -D X=2 -D 'Y=\$folder'$/,
    );
  });

  test('several run in order among code, and in a loop', async () => {
    const { outputs } = await kernel.run(
      "for (const name of ['blinker', 'board']) {\n  console.log(name);\n  %pccx sql \"SELECT '$name' AS name\"\n}\n%pccx --version",
    );
    expect(outputs.map(({ type }) => type)).toEqual([
      'stream',
      'display_data',
      'stream',
      'display_data',
      'display_data',
    ]);
  });

  test('an assigned magic shows nothing and gives a typed value', async () => {
    expect((await kernel.run('const design = %pccx ingest rtl;')).outputs).toEqual([]);
    expect(await kernel.value('design.modules[0].ports[3].width')).toBe('8');
    expect((await kernel.attempt('design.modules[0].prots')).error).toContain(
      "'prots' does not exist",
    );
  });

  test('a magic in a template or a comment is only text', async () => {
    expect(await kernel.value('/*\n%pccx nothing\n*/\n`\n%pccx nothing\n`.length')).toBe('15');
  });

  test.each([
    ['%pccx ingets rtl', 'There is no command "ingets". Did you mean "ingest"?'],
    ['%pcx ingest rtl', 'There is no magic %pcx. Did you mean "%pccx"?'],
    ['%ingest rtl', 'There is no magic %ingest. Did you mean "%pccx ingest"?'],
    ['%%sqll\nSELECT 1', 'There is no magic %%sqll. Did you mean "%%sql"?'],
    ['%sql SELECT 1', 'Write %%sql, on the first line of a cell of its own.'],
    ["%pccx ingest 'rtl", "' is never closed in: ingest 'rtl"],
    ['// why\n%%sql\nSELECT 1', 'Write %%sql, on the first line of a cell of its own.'],
    ['%pccx ingest absent', 'absent'],
    ['%pccx ingest ${undefined}', '${undefined} is undefined'],
    ["await pccx.show('blinkr')", 'Did you mean "blinker"?'],
    ['%%sql\nSELECT nothing FROM ports', 'nothing'],
    ['%%sql\nFROM port', 'There is no table "port". Did you mean "ports"?'],
    ['%%sql run.pccx\nSELECT 1', 'A trace goes after --trace'],
    ['%%sql SELECT 1', 'Usage: %%sql [NAME]'],
    ['%%sql\nSELECT $absent', 'the notebook has no variable absent'],
    ["%%vegalite absent\n{ mark: 'bar' }", 'no result named absent'],
    ['%%vegalite\n{ mark: ', 'The spec is cut off after line 2'],
    ['%%vegalite\n{ "layer": [\n{ "mark": "bar" }\n', 'The spec is cut off after line 3'],
    ['%%vegalite\n{\n"mark": "bar"\n"width": 9 }', 'The spec has a fault on line 4'],
    ['%%vegalite\n{ mark: bar }', 'The spec cannot be evaluated: bar is not defined'],
    ['%%vegalite\n{ mark: "lien" }', 'Did you mean "line"?'],
    ['%stop 99', 'There is no service 99'],
  ])('%j gets one message and no stack', async (code, message) => {
    const { reply } = await kernel.attempt(code);
    expect(reply.traceback).toEqual([expect.stringContaining(message)]);
    expect(reply.traceback[0]).not.toMatch(/\n\s+at /);
  });
});

describe('traces', () => {
  beforeEach(() =>
    kernel.run(
      '%pccx trace generate --tiles 20 -o run.pccx\n%pccx analyze run.pccx --only dma_util',
    ),
  );

  test('a stream is printed, with its replay line', async () => {
    const { stdout, text } = await kernel.run('%pccx trace read');
    expect(stdout.split('\n').length).toBeGreaterThan(20);
    expect(text).toBe('pccx trace read run.pccx');
  });

  test('an analyzer from a cell runs, and its result says that it has no replay line', async () => {
    await kernel.run(
      "pccx.registerAnalyzer({ id: 'spans', run: async ({ trace }) => ({ summary: `${trace.summary.events} spans` }) });",
    );
    expect(await kernel.value('%pccx analyze --only spans')).toMatch(/\d+ spans[^]*No replay line/);
    expect(await kernel.value('%pccx analyze --only dma_util')).toMatch(
      /\npccx analyze run.pccx --only dma_util$/,
    );
    expect(await kernel.complete('%pccx analyze --only dma_util,spa')).toEqual([
      'span_totals',
      'spans',
    ]);
  });

  test('%%sql joins the trace last opened with one in a variable', async () => {
    await kernel.run(
      "await pccx.trace.generate({ tiles: 40, output: 'long.pccx' });\nconst long = await pccx.openTrace('long.pccx');\nawait pccx.openTrace('run.pccx');",
    );
    const text = await kernel.value(
      '%%sql\nSELECT (SELECT count(*) FROM long.events) > count(*) AS longer FROM events',
    );
    expect(text).toMatch(/true\s+No replay line/);
  });

  test('completion knows tables and columns', async () => {
    expect(await kernel.complete('%%sql\nSELECT * FROM eve')).toEqual(['events']);
    expect(await kernel.complete('%%sql\nSELECT e.sta| FROM events e')).toEqual(['start']);
  });

  test.each([
    ['a display', '%pccx analyze --only slow', ['stream', 'display_data']],
    ['text', "await pccx.analyze({ only: 'slow' }); console.error('after');", ['stream', 'stream']],
    ['nothing', "void await pccx.analyze({ only: 'slow' });", ['stream']],
    ['an error', "await pccx.analyze({ only: 'slow' }); throw new Error();", ['stream', 'error']],
  ])(
    'long work shows a bar, which leaves nothing behind when %s follows',
    async (_, code, types) => {
      await kernel.run(
        "pccx.registerAnalyzer({ id: 'slow', run: async () => ({ summary: await input() }) });",
      );
      const id = kernel.begin(`console.log('before');\n${code}`, { allow_stdin: true });
      await kernel.next(
        ({ parent, content }) =>
          parent === id && content.data?.['text/plain'] === 'Analyzing: slow...',
      );
      kernel.send('input_reply', { value: 'done' }, { channel: 'stdin' });
      const { outputs } = await kernel.finish(id);
      expect(outputs.map(({ type }) => type)).toEqual(types);
      expect(JSON.stringify(outputs)).not.toContain('<progress');
    },
  );
});

describe('services', () => {
  test('one runs in the background, outlives an interrupt, restarts on a second run and stops', async () => {
    await kernel.run('%pccx docs watch -o site --language en');
    const { text } = await kernel.run('%pccx docs watch -o site --language en');
    const url = /http:\/\/(127\.0\.0\.1|localhost):\d+\S*/.exec(text)![0];
    await kernel.interrupt();
    expect((await kernel.value('%services')).match(/docs watch/g)).toHaveLength(1);
    expect((await fetch(url)).ok).toBe(true);
    await kernel.run('%stop');
    await expect(fetch(url)).rejects.toThrow();
  });
});

describe('%%sql', () => {
  test.each([
    ['modules', 'SELECT name FROM modules WHERE top', 'board'],
    ['ports', "SELECT name FROM ports WHERE module = 'blinker' AND width = 8", 'lamp'],
    ['instances', 'SELECT module || child FROM instances', 'boardblinker'],
    ['states', 'SELECT name FROM states WHERE reset', 'OFF'],
    ['transitions', "SELECT guard FROM transitions WHERE to_state = 'ON'", 'go'],
    ['a CSV file', "SELECT sum(load) FROM 'loads.csv'", '4'],
    ['a Parquet file', "COPY (SELECT 6 AS n) TO 'n.parquet'; FROM 'n.parquet'", '6'],
  ])('reads %s', async (_, sql, value) => {
    expect((await kernel.value(`%%sql\n${sql}`)).split('\n')[2]!.trim()).toBe(value);
  });

  test('a variable is a literal, and the replay line gives the same rows in a shell', async () => {
    const text = await kernel.value(
      'const unit = "o\'dma";',
      "%%sql\nSELECT *, '$unit' AS kept, (FROM ports SELECT count(*)) AS n\nFROM 'loads.csv' WHERE unit = $unit",
    );
    expect(text).toMatch(/o'dma +1 +\$unit +7/);
    expect(await replayed(text)).toBe(text);
  });

  test('a long result is cut, and says so', async () => {
    expect(await kernel.value('%%sql\nFROM range(1000000000000)')).toContain(
      'Only the first 100 rows',
    );
  });

  test('a named result is a typed Arrow table for cells, queries and charts', async () => {
    await kernel.run('%%sql wide\nSELECT range AS n FROM range(3000)');
    expect(await kernel.value('wide.numRows')).toBe('3000');
    expect((await kernel.attempt('wide.numRowz')).error).toContain("Did you mean 'numRows'");
    expect(await kernel.value('%%sql few\nFROM wide WHERE n < 2')).toContain('No replay line');
    const { bundles } = await kernel.run(
      '%%vegalite few\n{ "mark": "bar", "encoding": { "x": { "field": "n" } } }',
    );
    expect(bundles[0]['application/vnd.vegalite.v5+json'].data).toEqual({
      values: [{ n: 0 }, { n: 1 }],
    });
    expect(bundles[0]['image/svg+xml']).toMatch(/^<svg/);
  });
});

describe('%%sv', () => {
  test('shows a snippet and keeps its IR', async () => {
    const { bundles, text } = await kernel.run(
      `%%sv snippet\n${BLINKER.replace('blinker', 'draft')}`,
    );
    expect(text).toContain('Toggles a lamp.');
    expect(bundles.filter((bundle) => 'image/svg+xml' in bundle)).toHaveLength(2);
    expect(await kernel.value('snippet.modules[0].fsms[0].reset')).toBe("'OFF'");
  });

  test("reports a syntax error at the cell's own line", async () => {
    expect(await kernel.value('%%sv\nmodule broken;\n  assign = ;\nendmodule')).toMatch(
      /snippet.sv:3:.*\[syntax\]/,
    );
  });
});

describe('completion', () => {
  test.each([
    ['%pc', ['%pccx']],
    ['%%s', ['%%sql', '%%sv']],
    ['%pccx inge', ['ingest']],
    ['const x = %pccx docs em', ['emit']],
    ['%pccx help docs em', ['emit']],
    ['%pccx ingest --no-c', ['--no-cache']],
    ['%pccx ingest rtl/b', ['rtl/blinker.sv', 'rtl/board.sv']],
    ['%pccx ingest tw', ['two\\ words/']],
    ["%pccx ingest 'two words/s", ["'two words/spare.sv'"]],
    ['%pccx show bl', ['blinker']],
    ['%pccx ingest two\\ words --top s', ['spare']],
    ['%pccx show blinker --view=b', ['block', 'buses']],
    ['%pccx analyze --only roofline_h', ['roofline_hier']],
    ['%%sql --des', ['--design']],
    ['%%sql\nFROM transi', ['transitions']],
    ['%%sql\nSELECT direc| FROM ports', ['direction']],
    ["%%sql\nFROM 'loa", ['loads.csv']],
    ["%%sql\nSELECT un| FROM 'loads.csv'", ['unit']],
  ])('%j offers %j', async (code, matches) => {
    expect(await kernel.complete(code)).toEqual(matches);
  });

  test("inspection of a magic gives its command's help", async () => {
    const { data } = await kernel.request('inspect_request', {
      code: '%pccx docs emit',
      cursor_pos: 8,
    });
    expect(data['text/plain']).toMatch(/^Usage: pccx docs emit/);
  });
});

import { describe, expect, test } from '@jest/globals';
import { readModule } from '../support.js';

const describing = async (comment: string) =>
  (await readModule(`${comment}\nmodule m; endmodule`)).description;
const LICENCE =
  '// Copyright 2024 Example Ltd.\n// Licensed under the Apache License, Version 2.0, see LICENSE for details.\n// SPDX-License-Identifier: Apache-2.0\n';

describe('a module is described by', () => {
  test.each([
    ['/// lines', '/// Adds.'],
    ['//! lines', '//! Adds.'],
    ['a /** block', '/**\n * Adds.\n */'],
    ['a /*! block with a tag', '/*! \\module m Adds. */'],
    ['a tag with @ and a brief', '/** @module m\n *  @brief Adds. */'],
    ['a plain comment', '// Adds.'],
    ['the text after a licence', `${LICENCE}//\n// Adds.\n\n\`default_nettype none`],
    ['a Description line', `${LICENCE}// Author: A. Person\n// Description: Adds.`],
    [
      'a boxed banner',
      '//////////////////////////\n// File    : m.sv       //\n// Purpose : Adds.      //\n//////////////////////////',
    ],
    [
      'a comment above pragmas',
      '// Adds.\n\n/* verilator lint_off UNUSED */\n// synopsys translate_off',
    ],
    [
      'a comment before its change log',
      '// Adds.\n//\n// CVS Log\n//\n// Revision 1.2  Fixed the carry.',
    ],
  ])('%s', async (_name, comment) => {
    expect(await describing(comment)).toBe('Adds.');
  });
});

describe('a module is not described by', () => {
  test.each([
    ['a licence', LICENCE],
    [
      'a long licence',
      '/*\nPermission is hereby granted, free of charge, to any person\nobtaining a copy.\n\nTHE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND.\n*/',
    ],
    ['commented-out code', '// wire x;\n// assign x = y;'],
    ["a macro's comment", '// The width of a word.\n`define W 8\n'],
    ["the previous module's comment", '/// First.\nmodule first; endmodule // first'],
    [
      'an empty template',
      '// Company: \n// Engineer: \n// Description: \n// Revision:\n// Revision 0.01 - File Created',
    ],
  ])('%s', async (_name, comment) => {
    expect(await describing(comment)).toBe('');
  });
});

test('the head of a file describes the module that the file is named after', async () => {
  expect(await describing('// The file.\n\nmodule test; endmodule')).toBe('');
  expect(
    (await readModule('// The file.\n\nmodule m; endmodule\nmodule test; endmodule')).description,
  ).toBe('');
});

test('the other lines of a banner become facts', async () => {
  const module = await readModule(
    '// ===| Module: m — adder |===\n// Purpose : Adds two\n//           words.\n// Latency : 1 cycle,\n//           always.\n// =====\nmodule m; endmodule',
  );
  expect([module.description, module.facts]).toEqual([
    'Adds two\nwords.',
    [{ label: 'Latency', text: '1 cycle,\nalways.' }],
  ]);
});

test('paragraphs, lists and fences are kept, and a heading becomes bold', async () => {
  const markdown = 'One.\n\n- a\n- b\n\n```\n@x   y;\n\n\\z\n```';
  expect(await describing(`## Use\n\n${markdown}`.replace(/^/gm, '/// '))).toBe(
    `**Use**\n\n${markdown}`,
  );
});

test.each([
  ['a drawing', '+---+    +---+\n| a |--->| b |\n+---+    +---+'],
  ['aligned columns', 'mode   cycles\nfast   1\nslow   20'],
])('%s is fenced', async (_name, layout) => {
  expect(await describing(`Like this:\n${layout}\n\nThat is all.`.replace(/^/gm, '// '))).toBe(
    `Like this:\n\n\`\`\`text\n${layout}\n\`\`\`\n\nThat is all.`,
  );
});

test('an underlined line becomes a heading', async () => {
  expect(await describing('// Adds.\n//\n// Notes\n// -----\n// Slowly.')).toBe(
    'Adds.\n\n**Notes**\n\nSlowly.',
  );
});

test('stars in a product do not become emphasis', async () => {
  expect(await describing('// Takes 2*N*M cycles.')).toBe('Takes 2\\*N\\*M cycles.');
});

test('ports get their own comments, and headings become groups', async () => {
  const { ports } = await readModule(`module m(
    // Clock and reset
    input clk, // The clock,
               // at any rate.
    input rst, // verilator lint_off UNUSED

    // The only one here.
    input alone,
    // input gone, // Removed.
    input plain,
    // ===== Memory =====
    /// Leading.
    input a, input b, ///< Trailing.

    /** Inline. */ input c,
    output d /*! Last. */
  ); endmodule`);
  expect(ports.map(({ name, description, group }) => [name, description, group])).toEqual([
    ['clk', 'The clock,\nat any rate.', 'Clock and reset'],
    ['rst', '', 'Clock and reset'],
    ['alone', 'The only one here.', null],
    ['plain', '', null],
    ['a', 'Leading.', 'Memory'],
    ['b', 'Trailing.', 'Memory'],
    ['c', 'Inline.', 'Memory'],
    ['d', 'Last.', 'Memory'],
  ]);
});

test('a heading above a parameter is left out, but a description that ends like one is kept', async () => {
  const { parameters } = await readModule(
    'module m #(\n// Number of master interfaces\nA = 1,\n// Derived parameters\nB = 2) (); endmodule',
  );
  expect(parameters.map(({ description }) => description)).toEqual([
    'Number of master interfaces',
    '',
  ]);
});

test('the comment on a macro that declares a module describes the module, not its ports', async () => {
  const module = await readModule(
    '`define CELL(name) module name(input a); endmodule\n\n/// A cell.\n`CELL(m)',
  );
  expect([module.description, module.ports[0].description]).toEqual(['A cell.', '']);
});

test('a Verilog-95 port is described in the header or at its declaration', async () => {
  const { ports } = await readModule(
    'module m(\n  a, // In the header.\n  b\n);\n  input a;\n  input b; // In the body.\nendmodule',
  );
  expect(ports.map(({ description }) => description)).toEqual(['In the header.', 'In the body.']);
});

test('every tag lands in its field, with Korean beside English', async () => {
  const module = await readModule(`/*! \\module m
   *  Counts.
   *  \\ko 셉니다.
   *  \\param N The limit,
   *         inclusive.
   *  @port go Starts.
   *  @ko 시작합니다.
   *  \\diagram block The parts.
   *  \\cycle One a cycle.
   *  \\see other The other one.
   *  \\layout left go, clk
   *  \\fsm q Runs once.
   *  \\terminal B
   */
  module m #(N = 1) (input clk, rst, go, output y //! Done. \\ko 끝.
  );
    enum { A, //!< Waits.
           B,
           C  //!< Failed. \\terminal
    } q;
    //! \\reg CTRL 0x0
    always @(posedge clk) if (rst) q <= A; else case (q) A: q <= go ? B : C; endcase
  endmodule
  module other; endmodule`);
  expect(module).toMatchObject({
    description: 'Counts.',
    translations: { ko: '셉니다.' },
    parameters: [{ description: 'The limit,\ninclusive.' }],
    ports: [
      {},
      {},
      { description: 'Starts.', translations: { ko: '시작합니다.' } },
      { description: 'Done.', translations: { ko: '끝.' } },
    ],
    diagram: { description: 'The parts.' },
    cycles: [{ description: 'One a cycle.' }],
    see: [{ target: 'other', text: 'The other one.', id: 'test.sv#other' }],
    layout: { left: ['go', 'clk'], right: [] },
    fsms: [
      {
        description: 'Runs once.',
        states: [
          { description: 'Waits.', intendedTerminal: false },
          { intendedTerminal: true },
          { description: 'Failed.', intendedTerminal: true },
        ],
      },
    ],
  });
  expect(module.tags.at(-1)).toMatchObject({ name: 'reg', text: 'CTRL 0x0', line: 21 });
});

test('comment ranges are exact, past macros, CRLF and wide characters', async () => {
  const text =
    '`define W 8\r\n\r\n/// 한 😀\r\n/// two\r\nmodule m(input [`W:0] a // own\r\n); endmodule';
  const module = await readModule(text);
  expect(
    [module, module.ports[0]].map(({ comment }) => text.slice(comment!.start, comment!.end)),
  ).toEqual(['/// 한 😀\r\n/// two', '// own']);
});

test('sentences that each start with > are a list', async () => {
  const module = await readModule(
    '// CORE\n// > Runs a block\n// > Has an ALU\nmodule m; endmodule',
  );
  expect(module.description).toBe('CORE\n- Runs a block\n- Has an ALU');
});

test('in a banner, labels that are indented below a long heading stay with it', async () => {
  const module = await readModule(`// Purpose : Moves data.
// Clock   : clk
//
// Channels, of which only one runs at a time:
//   load : memory to buffer
//   store : buffer to memory
//
// Reset   : rst
module m; endmodule`);
  expect(module.facts.map(({ label }) => label)).toEqual(['Clock', 'Reset']);
  expect(module.description).toMatch(/at a time:\n- load : memory to buffer\n- store/);
});

import path from 'node:path';
import { expect, test } from '@jest/globals';
import { registersToC } from '../../src/isa/registers/c.js';
import { registersToSystemRdl } from '../../src/isa/registers/systemrdl.js';
import { GENERATED_PACKAGE, mapsOf, SLAVE } from '../rtl/registers/support.js';
import { scratchFolder, testPython, testWithTool } from '../support/index.js';
import { AWKWARD_TEXT, succeed } from './support.js';

const TAGGED = `/*!
 * \\reg signal 0 width=64
 * \\field level [63:60] w1s reset=0xA
 * \\field r [2] rc
 * \\field b [1] w0c
 * \\reg BYTE 8 ro
 * \\reg NEXT 9 rw
 */
module field; endmodule`;

async function mapOf(text: string) {
  const [map] = (await mapsOf(text)).maps;
  for (const register of map.registers) register.description = AWKWARD_TEXT;
  return map;
}

/** What systemrdl-compiler makes of a map. */
async function compiled(text: string) {
  const script = `
from systemrdl import RDLCompiler
from systemrdl.node import FieldNode, MemNode
compiler = RDLCompiler()
compiler.compile_file("map.rdl")
for node in compiler.elaborate().top.descendants():
    if isinstance(node, MemNode):
        print(node.inst_name, node.absolute_address, node.size)
    if isinstance(node, FieldNode):
        effect = node.get_property("onwrite") or node.get_property("onread") or node.get_property("sw")
        print(node.parent.inst_name, node.parent.absolute_address, node.inst_name, node.msb, node.lsb, effect.name, node.get_property("reset"))`;
  const folder = scratchFolder({ 'map.rdl': registersToSystemRdl(await mapOf(text)) });
  return (await succeed(await testPython(), ['-c', script], folder)).trim().split('\n');
}

test('SystemRDL keeps addresses, bits, access and resets', async () => {
  expect(await compiled(SLAVE)).toEqual([
    'CTRL 0 enable 0 0 rw 1',
    'CTRL 0 mode 7 4 rw 5',
    'STATUS 4 busy 0 0 r None',
    'IRQ 8 done 0 0 woclr 0',
    'TX 12 tx_byte 7 0 w None',
    'RX 12 rx_byte 7 0 r None',
    'SET 16 pins 3 0 rw None',
  ]);
});

test('SystemRDL takes its own keywords as names, and registers of unknown width', async () => {
  expect(await compiled(TAGGED)).toEqual([
    'signal 0 b 1 1 wzc None',
    'signal 0 r 2 2 rclr None',
    'signal 0 level 63 60 woset 10',
    'BYTE 8 value 7 0 r None',
    'NEXT 9 value 31 0 rw None',
  ]);
});

test('SystemRDL gives a window as a memory, and places no field whose bits are unknown', async () => {
  expect(await compiled(GENERATED_PACKAGE)).toEqual([
    'CTRL 0 value 31 0 rw None',
    'COUNT 4 value 31 0 rw 7',
    'TABLE 64 32',
  ]);
});

testWithTool('gcc')(
  'the C header has a macro for what is known, and none for what is not',
  async () => {
    const folder = scratchFolder({
      'pwm.h': registersToC(await mapOf(SLAVE)),
      'led.h': registersToC(await mapOf(GENERATED_PACKAGE)),
      'field.h': registersToC(await mapOf(TAGGED)),
      'main.c': `#include <stdio.h>
#include "pwm.h"
#include "led.h"
#include "field.h"
#if defined LED_CTRL_LEVEL_SHIFT || defined PWM_STATUS_RESET
#error invented
#endif
int main(void) {
  printf("%x %x %d %x %d %x %llx", PWM_IRQ_OFFSET, PWM_CTRL_RESET, PWM_CTRL_MODE_SHIFT, PWM_CTRL_MODE_MASK,
         LED_CTRL_LEVEL_WIDTH, LED_TABLE_SIZE, (unsigned long long)FIELD_SIGNAL_LEVEL_MASK);
}
`,
    });
    await succeed(
      'gcc',
      ['-std=c99', '-Wall', '-Wextra', '-Wpedantic', '-Werror', 'main.c'],
      folder,
    );
    expect(await succeed(path.join(folder, 'a.out'), [], folder)).toBe(
      '8 51 4 f0 4 20 f000000000000000',
    );
  },
);

test('a description in the C header does not run into the access after it', async () => {
  const [map] = (await mapsOf('/*! \\reg CTRL 0 rw Control */ module m; endmodule')).maps;
  expect(registersToC(map)).toContain('// Control\n// Access: rw.\n');
});

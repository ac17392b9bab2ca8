import { expect, test } from '@jest/globals';
import { readModule } from './support.js';

async function buses(ports: string, before = '') {
  const module = await readModule(`${before} module m(${ports}); endmodule`);
  return module.buses.map(
    ({ name, protocol, role, ports: members }) => `${name} ${protocol} ${role} ${members.length}`,
  );
}

test.each([
  [
    'output m_axi_arvalid, m_axi_araddr, m_axi_arlen, m_axi_rready, input m_axi_arready, m_axi_rvalid, m_axi_aclk',
    ['m_axi AXI4 manager 6'],
  ],
  [
    'input S_AXI_AWVALID, S_AXI_WVALID, S_AXI_AWADDR, output S_AXI_AWREADY, S_AXI_WREADY',
    ['s_axi AXI-Lite subordinate 5'],
  ],
  [
    'input in_tvalid, in_tdata, out_tready, output in_tready, out_tvalid, out_tdata',
    ['in AXI-Stream subordinate 3', 'out AXI-Stream manager 3'],
  ],
  ['input PSEL, PENABLE, PADDR, output PRDATA, PREADY', ['apb APB subordinate 5']],
  ['output dmem_haddr_o, dmem_htrans_o, input dmem_hready_i', ['dmem AHB manager 3']],
  [
    'input wb_cyc_i, wb_stb_i, wb_dat_i, output wb_dat_o, wb_ack_o, wb_irq_o',
    ['wb Wishbone subordinate 5'],
  ],
  ['input i_wb_cyc, i_wb_stb, output o_wb_ack', ['wb Wishbone subordinate 3']],
  [
    'input valid_i, data_i, ready_i, output ready_o, valid_o, data_o',
    ['in valid/ready subordinate 3', 'out valid/ready manager 3'],
  ],
  ['input cmd_valid, cmd_op, busy, output cmd_ready', ['cmd valid/ready subordinate 3']],
  [
    'input in_valid, in_data, out_ready, output in_ready, out_valid, out_data',
    ['in valid/ready subordinate 3', 'out valid/ready manager 3'],
  ],
  ['input axi_req_t slv_req_i, output axi_resp_t slv_resp_o', ['slv AXI4 subordinate 2']],
  [
    'input x_tvalid, x_tdata, x_psel, x_penable',
    ['x_in AXI-Stream subordinate 2', 'x_in_2 APB subordinate 2'],
  ],
  ['input valid, ready, data, output psel', []],
])('%s', async (ports, expected) => {
  expect(await buses(ports)).toEqual(expected);
});

test('a pair of structs is a bus by its fields', async () => {
  const types =
    'package p; typedef struct packed { logic a_valid, a_opcode, d_ready; } down_t; typedef struct packed { logic d_valid, d_opcode, a_ready; } up_t; endpackage';
  expect(await buses('input p::down_t tl_i, output p::up_t tl_o', types)).toEqual([
    'tl TileLink-UL subordinate 2',
  ]);
});

test('an interface port is a bus by its signals, and its modport gives the role', async () => {
  const declared =
    'interface link; logic tvalid, tready, tdata; modport tx(output tvalid, tdata, input tready); endinterface';
  expect(await buses('link.tx video', declared)).toEqual(['video AXI-Stream manager 1']);
});

test('ports of a type parameter are a bus by the members that are used, and pass that on upwards', async () => {
  const header = (side: string) =>
    `#(type q_t = logic, p_t = logic) (input q_t ${side}_req_i, output p_t ${side}_resp_o);`;
  const module =
    await readModule(`module leaf ${header('in')} assign in_resp_o.aw_ready = in_req_i.aw_valid & in_req_i.w_valid; endmodule
    module m ${header('slv')} leaf u(.in_req_i(slv_req_i), .in_resp_o(slv_resp_o)); endmodule`);
  expect(module.buses).toEqual([
    { name: 'slv', protocol: 'AXI4', role: 'subordinate', ports: ['slv_req_i', 'slv_resp_o'] },
  ]);
});

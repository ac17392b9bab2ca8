import type { Register, RegisterField } from '../../../../schemas/registers.js';
import { createContext } from '../../../src/io/context.js';
import { ingestText } from '../../../src/rtl/ingest.js';
import { registerMapsOf } from '../../../src/rtl/registers/maps.js';

export async function mapsOf(text: string) {
  return registerMapsOf(await ingestText(text, 'block.sv', createContext()));
}

/** `CTRL @4 rw =1: enable 0+1 rw =1`, with `?` for what is not known. */
export function brief(register: Register) {
  const facts = ({ access, reset }: Register | RegisterField) =>
    `${access ?? '?'} =${reset ?? '?'}`;
  const fields = register.fields.map(
    (each) => `${each.name} ${each.lsb ?? '?'}+${each.width} ${facts(each)}`,
  );
  return `${register.name} @${register.offset} ${facts(register)}: ${fields.join(', ')}`.trim();
}

/** A bus slave with an address `case` on each side. */
export const SLAVE = `module pwm (
  input logic clk, rst_n, write,
  input logic [7:0] waddr, raddr,
  input logic [31:0] wr_data,
  output logic [31:0] rd_data,
  input logic busy, input logic [7:0] rx_byte
);
  localparam ADDR_CTRL = 8'h00, ADDR_STATUS = 8'h04, ADDR_IRQ = 8'h08;
  localparam ADDR_TX = 8'h0C, ADDR_RX = 8'h0C, ADDR_SET = 8'h10;
  logic enable_q, done_q;
  logic [3:0] mode_q, pins;
  logic [7:0] tx_byte;
  always_ff @(posedge clk) begin
    if (!rst_n) begin
      enable_q <= 1'b1;
      mode_q <= 4'h5;
      done_q <= '0;
    end else if (write) begin
      case (waddr)
        ADDR_CTRL: begin enable_q <= wr_data[0]; mode_q <= wr_data[7:4]; end
        ADDR_IRQ: done_q <= done_q & ~wr_data[0];
        ADDR_TX: tx_byte <= wr_data[7:0];
        ADDR_SET: pins <= pins | wr_data[3:0];
      endcase
    end
  end
  always_comb begin
    case (raddr)
      ADDR_CTRL: rd_data = {24'b0, mode_q, 3'b0, enable_q};
      ADDR_STATUS: rd_data = {31'b0, busy};
      ADDR_IRQ: rd_data = 32'(done_q);
      ADDR_RX: rd_data[7:0] = rx_byte;
      ADDR_SET: rd_data = {28'b0, pins};
      default: rd_data = '0;
    endcase
  end
endmodule
`;

/** The shape of a generated register package. Its structs leave out the gap at bits 3 to 1. */
export const GENERATED_PACKAGE = `package led_reg_pkg;
  typedef struct packed {
    struct packed { logic [3:0] q; logic qe; } level;
    struct packed { logic q; } on;
  } led_reg2hw_ctrl_reg_t;
  typedef struct packed { logic [7:0] d; logic de; } led_hw2reg_count_reg_t;
  // Register offsets
  parameter logic [7:0] LED_CTRL_OFFSET = 8'h 0;
  parameter logic [7:0] LED_COUNT_OFFSET = 8'h 4;
  parameter logic [7:0] LED_COUNT_RESVAL = 8'h 7;
  parameter logic [7:0] LED_TABLE_OFFSET = 8'h 40;
  parameter int unsigned LED_TABLE_SIZE = 'h 20;
endpackage
`;

export const GENERATED_TOP = `module led_reg_top import led_reg_pkg::*; (
  input logic [7:0] reg_addr, input logic [31:0] reg_wdata, output logic [31:0] reg_rdata_next
);
  logic [1:0] addr_hit;
  logic ctrl_we, ctrl_on_qs, ctrl_on_wd;
  logic [3:0] ctrl_level_wd;
  logic [7:0] count_qs;
  subreg #(.DW(1), .SwAccess(subreg_pkg::SwAccessW1S), .RESVAL(1'h1))
    u_ctrl_on (.we(ctrl_we), .wd(ctrl_on_wd), .qs(ctrl_on_qs));
  subreg_ext #(.DW(4)) u_ctrl_level (.we(ctrl_we), .wd(ctrl_level_wd), .qs());
  subreg_ext #(.DW(8)) u_count (.we(1'b0), .wd('0), .qs(count_qs));
  assign ctrl_on_wd = reg_wdata[0];
  assign ctrl_level_wd = reg_wdata[7:4];
  always_comb begin
    addr_hit[ 0] = (reg_addr == LED_CTRL_OFFSET);
    addr_hit[ 1] = (reg_addr == LED_COUNT_OFFSET);
    unique case (1'b1)
      addr_hit[0]: begin reg_rdata_next[0] = ctrl_on_qs; reg_rdata_next[7:4] = '0; end
      addr_hit[1]: reg_rdata_next[7:0] = count_qs;
    endcase
  end
endmodule
`;

export const BLINKER = `/** Toggles a lamp. */
module blinker #(parameter int Period = 4) (
  input  logic       clk,
  input  logic       rst_n,
  input  logic       go,
  output logic [7:0] lamp
);
  typedef enum logic {OFF, ON} state_e;
  state_e state;
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) state <= OFF;
    else case (state)
      OFF: if (go) state <= ON;
      ON: state <= OFF;
    endcase
  assign lamp = {8{state == ON}};
endmodule
`;

export const BOARD = `module board (input logic clk, input logic rst_n, output logic [7:0] lamp);
  blinker u_blinker (.clk, .rst_n, .go(1'b1), .lamp);
endmodule
`;

export const RTL = { 'rtl/blinker.sv': BLINKER, 'rtl/board.sv': BOARD };

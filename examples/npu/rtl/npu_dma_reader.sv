/*!
 * \module npu_dma_reader Copies words from memory to the scratchpad, one burst at a time.
 * \ko 메모리의 워드를 버스트 단위로 스크래치패드에 복사합니다.
 * \fsm state_q Asks for a burst and takes its beats until the copy is whole.
 */
module npu_dma_reader
  import npu_isa_pkg::*;
  import npu_pkg::*;
#(
    parameter int MaxBurst = 16  // Longest burst, in beats.
) (
    input logic clk,   // Clock.
    input logic rst_n, // Asynchronous reset, active low.

    // Command
    input  logic     cmd_valid,  // Start a copy.
    output logic     cmd_ready,  // No copy is under way.
    input  dma_cmd_t cmd_data,   // The copy.
    output logic     error,      // Pulses on a beat that failed.

    // Memory bus
    output logic [31:0] m_axi_araddr,   // Read address.
    output logic [ 7:0] m_axi_arlen,    // Beats in the read burst, less one.
    output logic [ 2:0] m_axi_arsize,   // Always four bytes a beat.
    output logic [ 1:0] m_axi_arburst,  // Always incrementing.
    output logic        m_axi_arvalid,  // Read address valid.
    input  logic        m_axi_arready,  // Read address ready.
    input  logic [31:0] m_axi_rdata,    // Read data.
    input  logic [ 1:0] m_axi_rresp,    // Read response.
    input  logic        m_axi_rlast,    // Last beat of the read burst.
    input  logic        m_axi_rvalid,   // Read data valid.
    output logic        m_axi_rready,   // Read data ready.

    // Scratchpad
    output logic       spad_write,  // Write a word.
    output spad_addr_t spad_addr,   // Its address.
    output word_t      spad_data    // The word.
);
  typedef enum logic [1:0] {
    IDLE,     // Waiting for a command.
    REQUEST,  // Offering a burst's address.
    RECEIVE   // Taking its beats.
  } state_e;

  state_e state_q, state_d;
  dma_cmd_t left_q;
  logic last_word;

  assign cmd_ready     = state_q == IDLE;
  assign last_word     = left_q.words == 9'd1;

  assign m_axi_araddr  = left_q.mem_addr;
  assign m_axi_arlen   = 8'(burst_beats(left_q.mem_addr[11:2], left_q.words, 9'(MaxBurst)) - 1'b1);
  assign m_axi_arsize  = 3'd2;
  assign m_axi_arburst = 2'b01;
  assign m_axi_arvalid = state_q == REQUEST;
  assign m_axi_rready  = state_q == RECEIVE;

  assign spad_write    = m_axi_rvalid && m_axi_rready;
  assign spad_addr     = left_q.spad_addr;
  assign spad_data     = m_axi_rdata;
  assign error         = spad_write && m_axi_rresp != 2'b00;

  always_comb begin
    state_d = state_q;
    unique case (state_q)
      IDLE:    if (cmd_valid) state_d = REQUEST;
      REQUEST: if (m_axi_arready) state_d = RECEIVE;
      RECEIVE: if (m_axi_rvalid && m_axi_rlast) state_d = last_word ? IDLE : REQUEST;
      default: state_d = IDLE;
    endcase
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      state_q <= IDLE;
      left_q  <= '0;
    end else begin
      state_q <= state_d;
      if (cmd_valid && cmd_ready) begin
        left_q <= cmd_data;
      end else if (spad_write) begin
        left_q.mem_addr  <= left_q.mem_addr + 32'd4;
        left_q.spad_addr <= left_q.spad_addr + 1'b1;
        left_q.words     <= left_q.words - 1'b1;
      end
    end
  end
endmodule

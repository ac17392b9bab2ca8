/*!
 * \module npu_dma_writer Copies words from the scratchpad to memory, one burst at a time.
 * \ko 스크래치패드의 워드를 버스트 단위로 메모리에 복사합니다.
 * \fsm state Sends a burst and waits for its response, until the copy is whole. The address and
 * the data are offered together, since a subordinate may wait for both.
 */
module npu_dma_writer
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
    output logic     error,      // Pulses on a burst that failed.

    // Memory bus
    output logic [31:0] m_axi_awaddr,   // Write address.
    output logic [ 7:0] m_axi_awlen,    // Beats in the write burst, less one.
    output logic [ 2:0] m_axi_awsize,   // Always four bytes a beat.
    output logic [ 1:0] m_axi_awburst,  // Always incrementing.
    output logic        m_axi_awvalid,  // Write address valid.
    input  logic        m_axi_awready,  // Write address ready.
    output logic [31:0] m_axi_wdata,    // Write data.
    output logic [ 3:0] m_axi_wstrb,    // Byte strobes; always all set.
    output logic        m_axi_wlast,    // Last beat of the write burst.
    output logic        m_axi_wvalid,   // Write data valid.
    input  logic        m_axi_wready,   // Write data ready.
    input  logic [ 1:0] m_axi_bresp,    // Write response.
    input  logic        m_axi_bvalid,   // Write response valid.
    output logic        m_axi_bready,   // Write response ready.

    // Scratchpad
    output logic       spad_read,  // Claim the shared read port.
    output spad_addr_t spad_addr,  // The word to read.
    input  word_t      spad_data   // The word, in the same cycle.
);
  typedef enum logic [1:0] {
    IDLE,     // Waiting for a command.
    PREPARE,  // Sizing the next burst.
    SEND,     // Offering its beats.
    RESPONSE  // Waiting for memory to accept it.
  } state_e;

  state_e state;
  dma_cmd_t left;
  logic [7:0] beat;

  assign cmd_ready     = state == IDLE;
  assign error         = m_axi_bvalid && m_axi_bready && m_axi_bresp != 2'b00;

  assign m_axi_awsize  = 3'd2;
  assign m_axi_awburst = 2'b01;
  assign m_axi_wdata   = spad_data;
  assign m_axi_wstrb   = '1;
  assign m_axi_wlast   = beat == m_axi_awlen;
  assign m_axi_wvalid  = state == SEND;
  assign m_axi_bready  = state == RESPONSE;

  assign spad_read     = m_axi_wvalid;
  assign spad_addr     = left.spad_addr;

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      state         <= IDLE;
      left          <= '0;
      beat          <= '0;
      m_axi_awaddr  <= '0;
      m_axi_awlen   <= '0;
      m_axi_awvalid <= 1'b0;
    end else begin
      if (m_axi_awready) m_axi_awvalid <= 1'b0;
      unique case (state)
        IDLE:
        if (cmd_valid) begin
          left  <= cmd_data;
          state <= PREPARE;
        end
        PREPARE: begin
          m_axi_awaddr  <= left.mem_addr;
          m_axi_awlen   <= 8'(burst_beats(left.mem_addr[11:2], left.words, 9'(MaxBurst)) - 1'b1);
          m_axi_awvalid <= 1'b1;
          beat          <= '0;
          state         <= SEND;
        end
        SEND:
        if (m_axi_wready) begin
          left.mem_addr  <= left.mem_addr + 32'd4;
          left.spad_addr <= left.spad_addr + 1'b1;
          left.words     <= left.words - 1'b1;
          beat           <= beat + 1'b1;
          if (m_axi_wlast) state <= RESPONSE;
        end
        RESPONSE: if (m_axi_bvalid) state <= left.words == '0 ? IDLE : PREPARE;
      endcase
    end
  end
endmodule

/*!
 * \module npu_dma Moves data between memory and the scratchpad over one AXI4 manager port. The
 * reader and the writer share nothing, so a load and a store can run at once.
 * \ko AXI4 매니저 포트 하나로 메모리와 스크래치패드 사이에서 데이터를 옮깁니다. 읽기와 쓰기는
 * 서로 독립적이어서 동시에 실행할 수 있습니다.
 * \diagram block The reader has the read channels, and the writer the write channels.
 * \cycle One word each cycle within a burst; one burst outstanding in each direction.
 */
module npu_dma
  import npu_isa_pkg::*;
  import npu_pkg::*;
#(
    parameter int MaxBurst = 16  // Longest burst, in beats.
) (
    input logic clk,   // Clock.
    input logic rst_n, // Asynchronous reset, active low.

    // Commands
    input  logic     load_valid,   // Start a load.
    output logic     load_ready,   // The reader is idle.
    input  logic     store_valid,  // Start a store.
    output logic     store_ready,  // The writer is idle.
    input  dma_cmd_t dma_cmd,      // The copy to start.
    output logic     bus_error,    // Pulses when memory answers with an error.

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
    output logic       fill_en,     // Write a loaded word.
    output spad_addr_t fill_addr,   // Its address.
    output word_t      fill_data,   // The word.
    output logic       spill_en,    // Read a word to store.
    output spad_addr_t spill_addr,  // Its address.
    input  word_t      spill_data   // The word.
);
  logic read_error, write_error;

  assign bus_error = read_error || write_error;

  npu_dma_reader #(
      .MaxBurst(MaxBurst)
  ) u_reader (
      .cmd_valid (load_valid),
      .cmd_ready (load_ready),
      .cmd_data  (dma_cmd),
      .error     (read_error),
      .spad_write(fill_en),
      .spad_addr (fill_addr),
      .spad_data (fill_data),
      .*
  );

  npu_dma_writer #(
      .MaxBurst(MaxBurst)
  ) u_writer (
      .cmd_valid(store_valid),
      .cmd_ready(store_ready),
      .cmd_data (dma_cmd),
      .error    (write_error),
      .spad_read(spill_en),
      .spad_addr(spill_addr),
      .spad_data(spill_data),
      .*
  );
endmodule

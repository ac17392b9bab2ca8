/*!
 * \module npu_top A small int8 NPU. The host queues instructions over AXI-Lite; the NPU fetches
 * tiles over AXI4, multiplies them on a 4 x 4 systolic array and writes the results back.
 * \ko 소형 int8 NPU입니다. 호스트가 AXI-Lite로 명령어를 넣으면, NPU는 AXI4로 타일을 읽어 4 x 4
 * 시스톨릭 어레이에서 곱한 뒤 결과를 메모리에 기록합니다.
 * \param QueueDepth Instructions that the host may queue ahead; a power of two, at most 128.
 * \ko 호스트가 미리 넣어 둘 수 있는 명령어 수입니다. 128 이하의 2의 거듭제곱이어야 합니다.
 * \param MaxBurst Longest AXI4 burst, in beats.
 * \ko AXI4 버스트의 최대 전송 횟수입니다.
 * \port irq High while a program has finished or the NPU has faulted, if `CTRL.irq_enable` is set.
 * \ko `CTRL.irq_enable`이 켜져 있을 때, 프로그램이 끝나거나 오류가 나면 1이 됩니다.
 * \diagram block Instructions enter from the host, and data moves through the scratchpad.
 * \ko 명령어는 호스트에서 들어오고, 데이터는 스크래치패드를 거쳐 이동합니다.
 * \layout left s_axil irq
 * \layout right m_axi
 * \cycle Loads, stores and the array run at once. The peak is 16 multiply-accumulates each cycle.
 * \see npu_isa_pkg The instruction set
 * \see npu_csr The register map
 */
module npu_top
  import npu_isa_pkg::*;
  import npu_pkg::*;
#(
    parameter int QueueDepth = 8,
    parameter int MaxBurst   = 16
) (
    input logic clk,   // Clock of the core and both buses.
    input logic rst_n, // Asynchronous reset, active low.

    // Host bus
    input  logic [ 7:0] s_axil_awaddr,   // Write address.
    input  logic        s_axil_awvalid,  // Write address valid.
    output logic        s_axil_awready,  // Write address ready.
    input  logic [31:0] s_axil_wdata,    // Write data.
    input  logic [ 3:0] s_axil_wstrb,    // Byte strobes; all must be set.
    input  logic        s_axil_wvalid,   // Write data valid.
    output logic        s_axil_wready,   // Write data ready.
    output logic [ 1:0] s_axil_bresp,    // Write response.
    output logic        s_axil_bvalid,   // Write response valid.
    input  logic        s_axil_bready,   // Write response ready.
    input  logic [ 7:0] s_axil_araddr,   // Read address.
    input  logic        s_axil_arvalid,  // Read address valid.
    output logic        s_axil_arready,  // Read address ready.
    output logic [31:0] s_axil_rdata,    // Read data.
    output logic [ 1:0] s_axil_rresp,    // Read response.
    output logic        s_axil_rvalid,   // Read data valid.
    input  logic        s_axil_rready,   // Read data ready.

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

    // Interrupt
    output logic irq
);
  logic push_valid, push_ready, instr_valid, instr_ready, uop_valid, uop_ready;
  logic [63:0] push_data;
  logic [$clog2(QueueDepth):0] queue_level;
  instruction_t instr_data;
  uop_t uop_data;

  logic enable, done, bus_error;
  status_t status;

  logic load_valid, load_ready, store_valid, store_ready, compute_valid, compute_ready;
  dma_cmd_t dma_cmd;
  compute_cmd_t compute_cmd;

  logic fill_en, spill_en, b_grant, result_valid, result_ready;
  spad_addr_t fill_addr, spill_addr, a_addr, b_addr, result_addr;
  word_t fill_data, spill_data, a_data, b_data, result_data;

  logic clear, feed;
  logic [$clog2(Dim)-1:0] row;
  logic [4:0] shift;
  activation_e activation;
  acc_row_t sums;

  /// The host's registers.
  npu_csr u_csr (
      .instr_valid(push_valid),
      .instr_ready(push_ready),
      .instr_data (push_data),
      .queue_level(8'(queue_level)),
      .*
  );

  /// Instructions that wait to be decoded.
  npu_fifo #(
      .Width($bits(instruction_t)),
      .Depth(QueueDepth)
  ) u_queue (
      .in_valid (push_valid),
      .in_ready (push_ready),
      .in_data  (push_data),
      .out_valid(instr_valid),
      .out_ready(instr_ready),
      .out_data (instr_data),
      .level    (queue_level),
      .*
  );

  /// Checks and decodes each instruction.
  npu_decoder u_decoder (.*);

  /// Issues to the DMA and the array.
  npu_sequencer u_sequencer (.*);

  /// Loads and stores.
  npu_dma #(.MaxBurst(MaxBurst)) u_dma (.*);

  /// Holds operand panels and finished tiles.
  npu_scratchpad u_scratchpad (.*);

  /// Steps the array.
  npu_array_ctrl u_array_ctrl (.*);

  /// Multiplies.
  npu_mac_array u_mac_array (.*);

  /// Narrows sums to int8.
  npu_requant u_requant (.*);
endmodule

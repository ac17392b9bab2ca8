/*!
 * \module npu_array_ctrl Steps the MAC array through a `GEMM` or a `REQUANT`, and makes the
 * scratchpad addresses for both.
 * \ko `GEMM`과 `REQUANT`를 실행하도록 MAC 어레이를 제어하고 스크래치패드 주소를 생성합니다.
 * \fsm phase_q One-hot, so that each control line comes straight from a flip-flop.
 * \cycle A `GEMM` takes `depth` + 6 cycles, one more to clear, and one for each cycle that the DMA
 * holds the read port.
 */
module npu_array_ctrl
  import npu_isa_pkg::*;
  import npu_pkg::*;
(
    input logic clk,   // Clock.
    input logic rst_n, // Asynchronous reset, active low.

    // Command
    input  logic         compute_valid,  // Start work.
    output logic         compute_ready,  // No work is under way.
    input  compute_cmd_t compute_cmd,    // The work.

    // Scratchpad
    output spad_addr_t a_addr,        // Address of the next column of A.
    output spad_addr_t b_addr,        // Address of the next row of B.
    input  logic       b_grant,       // B can be read in this cycle.
    output logic       result_valid,  // Write a row of results.
    input  logic       result_ready,  // The row is written.
    output spad_addr_t result_addr,   // Its address.

    // Datapath
    output logic                   clear,      // Zero the accumulators.
    output logic                   feed,       // The operands enter the array.
    output logic [$clog2(Dim)-1:0] row,        // The row of accumulators to read.
    output logic [            4:0] shift,      // Right shift of the results.
    output activation_e            activation  // Activation of the results.
);
  localparam int FlushCycles = 2 * (Dim - 1);  // From the near corner of the array to the far one.

  typedef enum logic [4:0] {
    IDLE  = 5'b00001,  // Waiting for a command.
    CLEAR = 5'b00010,  // Zeroing the accumulators.
    FEED  = 5'b00100,  // Streaming operands into the array.
    FLUSH = 5'b01000,  // Letting the last operands reach the far corner.
    DRAIN = 5'b10000   // Writing results, a row each cycle.
  } phase_e;

  phase_e phase_q, phase_d;
  logic [8:0] step_q, depth_q;
  spad_addr_t a_base_q, b_base_q;
  logic last_step, flushed, last_row;

  assign compute_ready = phase_q == IDLE;
  assign clear         = phase_q == CLEAR;
  assign feed          = phase_q == FEED && b_grant;
  assign result_valid  = phase_q == DRAIN;

  assign a_addr        = a_base_q + step_q[7:0];
  assign b_addr        = b_base_q + step_q[7:0];
  assign result_addr   = a_addr;
  assign row           = step_q[$clog2(Dim)-1:0];

  assign last_step     = step_q == depth_q - 1'b1;
  assign flushed       = step_q == 9'(FlushCycles - 1);
  assign last_row      = step_q == 9'(Dim - 1);

  always_comb begin
    phase_d = phase_q;
    unique case (phase_q)
      IDLE:
      if (compute_valid) begin
        if (compute_cmd.drain) phase_d = DRAIN;
        else if (compute_cmd.accumulate) phase_d = FEED;
        else phase_d = CLEAR;
      end
      CLEAR:   phase_d = FEED;
      FEED:    if (b_grant && last_step) phase_d = FLUSH;
      FLUSH:   if (flushed) phase_d = IDLE;
      DRAIN:   if (result_ready && last_row) phase_d = IDLE;
      default: phase_d = IDLE;
    endcase
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      phase_q <= IDLE;
      step_q  <= '0;
    end else begin
      phase_q <= phase_d;
      if (phase_d != phase_q) step_q <= '0;
      else if (feed || phase_q == FLUSH || (result_valid && result_ready)) step_q <= step_q + 1'b1;
    end
  end

  always_ff @(posedge clk) begin
    if (compute_valid && compute_ready) begin
      a_base_q   <= compute_cmd.a_addr;
      b_base_q   <= compute_cmd.b_addr;
      depth_q    <= compute_cmd.depth;
      shift      <= compute_cmd.shift;
      activation <= compute_cmd.activation;
    end
  end
endmodule

/*!
 * \module npu_sequencer Issues micro-operations in order to the three units, holds them back at
 * barriers, and stops for good on a fault.
 * \ko 마이크로 연산을 세 유닛에 순서대로 발행하고, 배리어에서 대기하며, 오류가 나면 정지합니다.
 * \fsm state_q Follows the oldest micro-operation. Only a reset leaves `FAULT`, so that the host
 * finds the NPU as it was when it stopped.
 * \ko 가장 오래된 마이크로 연산을 따라갑니다. `FAULT`는 리셋으로만 벗어날 수 있습니다.
 * \terminal FAULT
 * \cycle Issues one micro-operation each cycle while its unit is free.
 */
module npu_sequencer
  import npu_isa_pkg::*;
  import npu_pkg::*;
(
    input  logic         clk,            // Clock.
    input  logic         rst_n,          // Asynchronous reset, active low.
    input  logic         enable,         // Issue is allowed.
    output status_t      status,         // State for the host.
    output logic         done,           // Pulses when a `FINISH` asks for an interrupt.
    input  logic         uop_valid,      // A micro-operation is waiting.
    output logic         uop_ready,      // It has been issued or has passed.
    input  uop_t         uop_data,       // The micro-operation.
    output logic         load_valid,     // Start a load.
    input  logic         load_ready,     // The DMA reader is idle.
    output logic         store_valid,    // Start a store.
    input  logic         store_ready,    // The DMA writer is idle.
    output dma_cmd_t     dma_cmd,        // The copy to start.
    input  logic         bus_error,      // Memory answered with an error.
    output logic         compute_valid,  // Start the array.
    input  logic         compute_ready,  // The array is idle.
    output compute_cmd_t compute_cmd     // The work to start.
);
  typedef enum logic [2:0] {
    IDLE,     // Disabled, or nothing to issue.
    ISSUE,    // Offering a micro-operation to its unit.
    BARRIER,  // Waiting for the units that a barrier names.
    FINISH,   // Waiting for every unit.
    FAULT     // Stopped by an illegal instruction or a bus error.
  } state_e;

  state_e state_q, state_d;
  units_t busy;
  logic issuing, blocked, finished, bus_error_q;
  logic [7:0] tag_q;

  assign busy          = '{load: !load_ready, store: !store_ready, compute: !compute_ready};
  assign blocked       = (busy & uop_data.wait_for) != '0;
  assign issuing       = state_q == ISSUE && enable && uop_valid;
  assign finished      = state_q == FINISH && busy == '0;
  assign done          = finished && uop_data.notify;

  assign load_valid    = issuing && uop_data.action == DO_LOAD;
  assign store_valid   = issuing && uop_data.action == DO_STORE;
  assign compute_valid = issuing && uop_data.action == DO_COMPUTE;
  assign dma_cmd       = uop_data.dma;
  assign compute_cmd   = uop_data.compute;

  assign uop_ready = (load_valid && load_ready) || (store_valid && store_ready) ||
      (compute_valid && compute_ready) || (state_q == BARRIER && !blocked) || finished;

  assign status = '{
          tag: tag_q,
          bus_error: bus_error_q,
          fault: state_q == FAULT,
          busy: state_q != FAULT && (uop_valid || busy != '0)
      };

  always_comb begin
    state_d = state_q;
    unique case (state_q)
      IDLE:    if (enable && uop_valid) state_d = ISSUE;
      ISSUE: begin
        if (!enable || !uop_valid) state_d = IDLE;
        else if (uop_data.action == DO_BARRIER) state_d = BARRIER;
        else if (uop_data.action == DO_FINISH) state_d = FINISH;
        else if (uop_data.action == DO_TRAP) state_d = FAULT;
      end
      BARRIER: if (!blocked) state_d = ISSUE;
      FINISH:  if (finished) state_d = IDLE;
      default: state_d = FAULT;
    endcase
    if (bus_error) state_d = FAULT;
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      state_q     <= IDLE;
      tag_q       <= '0;
      bus_error_q <= 1'b0;
    end else begin
      state_q <= state_d;
      if (finished) tag_q <= uop_data.tag;
      if (bus_error) bus_error_q <= 1'b1;
    end
  end
endmodule

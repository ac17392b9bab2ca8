/*!
 * \module npu_decoder Turns an instruction word into a micro-operation. An unknown opcode, a set
 * reserved bit, a zero length or an unaligned address decodes as a trap.
 * \ko 명령어 워드를 마이크로 연산으로 변환합니다. 알 수 없는 연산 코드, 0이 아닌 예약 비트,
 * 길이 0, 정렬되지 않은 주소는 트랩으로 해석합니다.
 * \cycle One cycle of latency, and one instruction each cycle.
 * \see npu_isa_pkg The instruction set
 */
module npu_decoder
  import npu_isa_pkg::*;
  import npu_pkg::*;
(
    input  logic         clk,          // Clock.
    input  logic         rst_n,        // Asynchronous reset, active low.
    input  logic         instr_valid,  // An instruction is offered.
    output logic         instr_ready,  // The instruction is taken.
    input  instruction_t instr_data,   // The instruction.
    output logic         uop_valid,    // A micro-operation is waiting.
    input  logic         uop_ready,    // The sequencer has done with it.
    output uop_t         uop_data      // The micro-operation.
);
  load_op_t copy;
  gemm_op_t gemm;
  requant_op_t requant;
  barrier_op_t barrier;
  finish_op_t finish;
  uop_t decoded;
  logic legal;

  assign copy    = instr_data.body;
  assign gemm    = instr_data.body;
  assign requant = instr_data.body;
  assign barrier = instr_data.body;
  assign finish  = instr_data.body;

  always_comb begin
    decoded = '0;
    case (instr_data.opcode)
      OP_LOAD, OP_STORE: begin
        legal          = copy.reserved == '0 && copy.words != '0 && copy.mem_addr[1:0] == '0;
        decoded.action = instr_data.opcode == OP_LOAD ? DO_LOAD : DO_STORE;
        decoded.dma    = '{mem_addr: copy.mem_addr, spad_addr: copy.spad_addr, words: copy.words};
      end
      OP_GEMM: begin
        legal                      = gemm.reserved == '0 && gemm.depth != '0;
        decoded.action             = DO_COMPUTE;
        decoded.compute.accumulate = gemm.accumulate;
        decoded.compute.a_addr     = gemm.a_addr;
        decoded.compute.b_addr     = gemm.b_addr;
        decoded.compute.depth      = gemm.depth;
      end
      OP_REQUANT: begin
        legal                      = requant.reserved == '0 && requant.activation <= ACT_LEAKY;
        decoded.action             = DO_COMPUTE;
        decoded.compute.drain      = 1'b1;
        decoded.compute.a_addr     = requant.dst_addr;
        decoded.compute.shift      = requant.shift;
        decoded.compute.activation = requant.activation;
      end
      OP_BARRIER: begin
        legal            = barrier.reserved == '0;
        decoded.action   = DO_BARRIER;
        decoded.wait_for = barrier.units;
      end
      OP_FINISH: begin
        legal          = finish.reserved == '0;
        decoded.action = DO_FINISH;
        decoded.tag    = finish.tag;
        decoded.notify = finish.notify;
      end
      default: legal = 1'b0;
    endcase
    if (!legal) decoded.action = DO_TRAP;
  end

  assign instr_ready = !uop_valid || uop_ready;

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      uop_valid <= 1'b0;
      uop_data  <= '0;
    end else if (instr_ready) begin
      uop_valid <= instr_valid;
      if (instr_valid) uop_data <= decoded;
    end
  end
endmodule

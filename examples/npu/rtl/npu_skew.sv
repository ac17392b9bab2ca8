/*!
 * \module npu_skew Delays lane *n* of a word by *n* cycles, so that operands meet on the array's
 * diagonals. A cycle without a word sends zeros, which leave the accumulators as they are.
 * \ko 워드의 *n*번째 레인을 *n*사이클 지연시켜 피연산자가 어레이의 대각선에서 만나게 합니다.
 */
module npu_skew
  import npu_pkg::*;
(
    input  logic  clk,     // Clock.
    input  logic  rst_n,   // Asynchronous reset, active low.
    input  logic  feed,    // A word enters.
    input  word_t word,    // The word.
    output word_t skewed   // Its lanes, staggered.
);
  word_t entering;
  word_t [Dim-1:1] delayed_q;

  assign entering = feed ? word : '0;

  always_comb begin
    skewed[0] = entering[0];
    for (int lane = 1; lane < Dim; lane++) skewed[lane] = delayed_q[lane][lane];
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) delayed_q <= '0;
    else delayed_q <= {delayed_q[Dim-2:1], entering};
  end
endmodule

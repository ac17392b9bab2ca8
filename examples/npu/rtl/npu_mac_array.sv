/*!
 * \module npu_mac_array An output-stationary systolic array of 4 x 4 int8 multipliers. Columns of
 * A flow east, rows of B flow south, and each element keeps one sum of the tile.
 * \ko 4 x 4 int8 곱셈기로 이루어진 출력 고정형 시스톨릭 어레이입니다. A의 열은 동쪽으로, B의 행은
 * 남쪽으로 흐르고, 각 소자는 타일의 합 하나를 보관합니다.
 * \cycle 16 multiply-accumulates each cycle. The far corner sees an operand 6 cycles after it enters.
 * \see npu_array_ctrl
 */
module npu_mac_array
  import npu_pkg::*;
(
    input  logic                   clk,     // Clock.
    input  logic                   rst_n,   // Asynchronous reset, active low.
    input  logic                   clear,   // Zero the accumulators.
    input  logic                   feed,    // The operands are valid.
    input  word_t                  a_data,  // A column of A.
    input  word_t                  b_data,  // A row of B.
    input  logic [$clog2(Dim)-1:0] row,     // The row of accumulators to read.
    output acc_row_t               sums     // That row.
);
  // Element [n] of each is what enters column n, or row n, of the array.
  word_t eastward[Dim+1], southward[Dim+1];
  acc_row_t accumulators[Dim];

  assign sums = accumulators[row];

  npu_skew u_skew_a (
      .word  (a_data),
      .skewed(eastward[0]),
      .*
  );

  npu_skew u_skew_b (
      .word  (b_data),
      .skewed(southward[0]),
      .*
  );

  for (genvar r = 0; r < Dim; r++) begin : g_row
    for (genvar c = 0; c < Dim; c++) begin : g_column
      npu_pe #(
          .AccWidth(AccWidth)
      ) u_pe (
          .a_in (eastward[c][r]),
          .b_in (southward[r][c]),
          .a_out(eastward[c+1][r]),
          .b_out(southward[r+1][c]),
          .acc  (accumulators[r][c]),
          .*
      );
    end
  end
endmodule

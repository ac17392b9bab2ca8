/*!
 * \module npu_requant Narrows a row of accumulators to int8: a right shift that rounds half up,
 * the activation, then saturation.
 * \ko 누산기 한 행을 int8로 줄입니다. 반올림 시프트, 활성화 함수, 포화 연산을 차례로 적용합니다.
 * \cycle Combinational.
 */
module npu_requant
  import npu_isa_pkg::*;
  import npu_pkg::*;
(
    input  acc_row_t    sums,        // A row of accumulators.
    input  logic [4:0]  shift,       // Bits to shift right.
    input  activation_e activation,  // Function applied after the shift.
    output word_t       result_data  // The row as int8.
);
  function automatic logic [7:0] narrow(logic signed [AccWidth-1:0] sum);
    int half = int'((32'd1 << shift) >> 1);
    int value = (int'(sum) + half) >>> shift;
    if (value < 0 && activation == ACT_RELU) value = 0;
    if (value < 0 && activation == ACT_LEAKY) value = value >>> 3;
    if (value > 127) return 8'h7F;
    if (value < -128) return 8'h80;
    return value[7:0];
  endfunction

  always_comb begin
    for (int lane = 0; lane < Dim; lane++) result_data[lane] = narrow(sums[lane]);
  end
endmodule

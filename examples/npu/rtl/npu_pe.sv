/*!
 * \module npu_pe One processing element: it adds the product of its operands to its accumulator
 * and passes both on to its neighbours.
 * \ko 처리 소자 하나입니다. 두 피연산자의 곱을 누산기에 더하고, 피연산자를 이웃 소자로 넘깁니다.
 * \cycle One multiply-accumulate each cycle.
 */
module npu_pe #(
    parameter int AccWidth = 24  // Bits in the accumulator.
) (
    input  logic                       clk,    // Clock.
    input  logic                       rst_n,  // Asynchronous reset, active low.
    input  logic                       clear,  // Zero the accumulator.
    input  logic signed [         7:0] a_in,   // Operand from the west.
    input  logic signed [         7:0] b_in,   // Operand from the north.
    output logic signed [         7:0] a_out,  // To the east, a cycle later.
    output logic signed [         7:0] b_out,  // To the south, a cycle later.
    output logic signed [AccWidth-1:0] acc     // The running sum.
);
  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      a_out <= '0;
      b_out <= '0;
      acc   <= '0;
    end else begin
      a_out <= a_in;
      b_out <= b_in;
      acc   <= clear ? '0 : acc + AccWidth'(a_in) * AccWidth'(b_in);
    end
  end
endmodule

/*!
 * \module npu_fifo A first-word-fall-through queue.
 * \ko 첫 워드가 곧바로 출력에 나타나는 FIFO입니다.
 * \cycle A word pushed into an empty queue can be popped in the next cycle.
 */
module npu_fifo #(
    parameter int Width = 64,  // Bits in an entry.
    parameter int Depth = 8    // Entries; a power of two.
) (
    input  logic                   clk,        // Clock.
    input  logic                   rst_n,      // Asynchronous reset, active low.
    input  logic                   in_valid,   // A word is offered.
    output logic                   in_ready,   // There is room for it.
    input  logic [      Width-1:0] in_data,    // The word.
    output logic                   out_valid,  // The queue is not empty.
    input  logic                   out_ready,  // Pop the oldest word.
    output logic [      Width-1:0] out_data,   // The oldest word.
    output logic [$clog2(Depth):0] level       // Words held.
);
  localparam int IndexWidth = $clog2(Depth);  // The pointers have one more bit, to tell full from empty.

  logic [Width-1:0] entries[Depth];
  logic [IndexWidth:0] head_q, tail_q;

  assign level     = tail_q - head_q;
  assign in_ready  = !level[IndexWidth];
  assign out_valid = level != '0;
  assign out_data  = entries[head_q[IndexWidth-1:0]];

  always_ff @(posedge clk) begin
    if (in_valid && in_ready) entries[tail_q[IndexWidth-1:0]] <= in_data;
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      head_q <= '0;
      tail_q <= '0;
    end else begin
      if (in_valid && in_ready) tail_q <= tail_q + 1'b1;
      if (out_valid && out_ready) head_q <= head_q + 1'b1;
    end
  end
endmodule

/*!
 * \module npu_scratchpad 256 words of distributed RAM with one write port and two read ports. The
 * DMA wins the write port and the second read port, so the bus never waits for the array.
 * \ko 쓰기 포트 하나와 읽기 포트 두 개를 가진 256워드 분산 RAM입니다. DMA가 우선권을 가지므로
 * 버스가 어레이를 기다리는 일은 없습니다.
 * \cycle Reads are combinational. A write is seen in the next cycle.
 */
module npu_scratchpad
  import npu_isa_pkg::*;
  import npu_pkg::*;
(
    input logic clk,  // Clock.

    // DMA
    input  logic       fill_en,     // Write a loaded word.
    input  spad_addr_t fill_addr,   // Its address.
    input  word_t      fill_data,   // The word.
    input  logic       spill_en,    // Read a word to store.
    input  spad_addr_t spill_addr,  // Its address.
    output word_t      spill_data,  // The word.

    // Operands
    input  spad_addr_t a_addr,   // Address of a column of A.
    output word_t      a_data,   // The column.
    input  spad_addr_t b_addr,   // Address of a row of B.
    output word_t      b_data,   // The row, when granted.
    output logic       b_grant,  // The DMA leaves the second read port free.

    // Results
    input  logic       result_valid,  // Write a row of results.
    output logic       result_ready,  // The DMA leaves the write port free.
    input  spad_addr_t result_addr,   // Its address.
    input  word_t      result_data    // The row.
);
  word_t words[2**$bits(spad_addr_t)];

  assign b_grant      = !spill_en;
  assign result_ready = !fill_en;
  assign a_data       = words[a_addr];
  assign b_data       = words[spill_en?spill_addr : b_addr];
  assign spill_data   = b_data;

  always_ff @(posedge clk) begin
    if (fill_en) words[fill_addr] <= fill_data;
    else if (result_valid) words[result_addr] <= result_data;
  end
endmodule

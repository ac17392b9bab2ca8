/// Writes a line of CSV for each run of cycles in which `active` is high.
module tb_span #(
    parameter Name = ""
) (
    input logic clk,
    input int   file,
    input int   cycle,
    input logic active
);
  int length = 0;

  always @(posedge clk) begin
    length <= active ? length + 1 : 0;
    if (!active && length != 0) $fdisplay(file, "0,%0s,%0d,%0d", Name, cycle - length, length);
  end
endmodule

/// An AXI4 memory that answers late and stalls at random, the same way on every run. It stops the
/// simulation on a burst that breaks the protocol, and answers `DECERR` beyond its last word.
module tb_memory #(
    parameter int Words   = 2048,
    parameter int Latency = 6
) (
    input  logic        clk,
    input  logic [31:0] m_axi_araddr,
    input  logic [ 7:0] m_axi_arlen,
    input  logic        m_axi_arvalid,
    output logic        m_axi_arready,
    output logic [31:0] m_axi_rdata,
    output logic [ 1:0] m_axi_rresp,
    output logic        m_axi_rlast,
    output logic        m_axi_rvalid,
    input  logic        m_axi_rready,
    input  logic [31:0] m_axi_awaddr,
    input  logic [ 7:0] m_axi_awlen,
    input  logic        m_axi_awvalid,
    output logic        m_axi_awready,
    input  logic [31:0] m_axi_wdata,
    input  logic        m_axi_wlast,
    input  logic        m_axi_wvalid,
    output logic        m_axi_wready,
    output logic [ 1:0] m_axi_bresp,
    output logic        m_axi_bvalid,
    input  logic        m_axi_bready
);
  logic [31:0] words[Words];
  logic [15:0] noise = 16'hACE1;
  int read_at = 0, read_beats = 0, read_wait = 0, write_at = 0, write_beats = 0;
  logic responding = 1'b0;

  function automatic void check_burst(logic [31:0] address, logic [7:0] length);
    if (address % 4096 + 4 * (int'(length) + 1) > 4096)
      $fatal(1, "FAIL: the burst at %h crosses a 4 KiB page", address);
  endfunction

  assign m_axi_arready = read_beats == 0 && noise[1:0] != 0;
  assign m_axi_rvalid  = read_beats != 0 && read_wait == 0;
  assign m_axi_rdata   = words[read_at%Words];
  assign m_axi_rresp   = read_at < Words ? 2'b00 : 2'b11;
  assign m_axi_rlast   = read_beats == 1;

  assign m_axi_awready = write_beats == 0 && !responding && noise[5:4] != 0;
  assign m_axi_wready  = write_beats != 0 && noise[9:8] != 0;
  assign m_axi_bvalid  = responding;
  assign m_axi_bresp   = write_at <= Words ? 2'b00 : 2'b11;

  always @(posedge clk) begin
    noise <= {noise[14:0], noise[15] ^ noise[13] ^ noise[12] ^ noise[10]};

    if (read_wait != 0) read_wait <= read_wait - 1;
    if (m_axi_arvalid && m_axi_arready) begin
      check_burst(m_axi_araddr, m_axi_arlen);
      read_at    <= m_axi_araddr / 4;
      read_beats <= int'(m_axi_arlen) + 1;
      read_wait  <= Latency + int'(noise[7:6]);
    end
    if (m_axi_rvalid && m_axi_rready) begin
      read_at    <= read_at + 1;
      read_beats <= read_beats - 1;
      read_wait  <= noise[14:12] == 0 ? 2 : 0;
    end

    if (m_axi_awvalid && m_axi_awready) begin
      check_burst(m_axi_awaddr, m_axi_awlen);
      write_at    <= m_axi_awaddr / 4;
      write_beats <= int'(m_axi_awlen) + 1;
    end
    if (m_axi_wvalid && m_axi_wready) begin
      if (m_axi_wlast != (write_beats == 1)) $fatal(1, "FAIL: WLAST is on the wrong beat");
      if (write_at < Words) words[write_at] <= m_axi_wdata;
      write_at    <= write_at + 1;
      write_beats <= write_beats - 1;
      responding  <= m_axi_wlast;
    end
    if (m_axi_bvalid && m_axi_bready) responding <= 1'b0;
  end
endmodule

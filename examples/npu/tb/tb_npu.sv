/// Runs C = leaky(A x B >> 9) for a 16 x 64 A and a 64 x 16 B, in 4 x 4 tiles with double buffering,
/// and checks every element. `+illegal` and `+bus_error` then check that the NPU faults.
module tb_npu;
  import npu_isa_pkg::*;
  import npu_pkg::*;

  localparam int M = 16, N = 16, K = 64, Shift = 9;
  localparam int Chunk = 32;  // Steps in one GEMM instruction.
  localparam int Chunks = K / Chunk, TilesAcross = N / Dim, Tiles = (M / Dim) * TilesAcross;

  // Word addresses in memory. B straddles a 4 KiB page, so one of its bursts must be split.
  localparam int MemA = 0, MemB = 1000, MemC = 1536;
  // Word addresses in the scratchpad, which has two buffers for each matrix.
  localparam int SpadA = 0, SpadB = 2 * K, SpadC = SpadB + 2 * Chunk;

  localparam logic [7:0] ID = 8'h00, CTRL = 8'h04, STATUS = 8'h08, IRQ = 8'h0C;
  localparam logic [7:0] INSTR_LO = 8'h10, INSTR_HI = 8'h14;

  logic clk = 1'b0, rst_n = 1'b0, irq;
  int cycle = 0, spans;

  logic [7:0] s_axil_awaddr = '0, s_axil_araddr = '0;
  logic [31:0] s_axil_wdata = '0, s_axil_rdata;
  logic [3:0] s_axil_wstrb = '1;
  logic [1:0] s_axil_bresp, s_axil_rresp;
  logic s_axil_awvalid = 1'b0, s_axil_wvalid = 1'b0, s_axil_arvalid = 1'b0;
  logic s_axil_bready = 1'b1, s_axil_rready = 1'b1;
  logic s_axil_awready, s_axil_wready, s_axil_bvalid, s_axil_arready, s_axil_rvalid;

  logic [31:0] m_axi_araddr, m_axi_rdata, m_axi_awaddr, m_axi_wdata;
  logic [7:0] m_axi_arlen, m_axi_awlen;
  logic [3:0] m_axi_wstrb;
  logic [2:0] m_axi_arsize, m_axi_awsize;
  logic [1:0] m_axi_arburst, m_axi_awburst, m_axi_rresp, m_axi_bresp;
  logic m_axi_arvalid, m_axi_arready, m_axi_rlast, m_axi_rvalid, m_axi_rready;
  logic m_axi_awvalid, m_axi_awready, m_axi_wlast, m_axi_wvalid, m_axi_wready;
  logic m_axi_bvalid, m_axi_bready;

  npu_top dut (.*);

  /* verilator tracing_off */
  tb_memory memory (.*);

  // The array waits for a scratchpad port that the DMA holds.
  logic feeding, stalled;
  assign feeding = dut.u_array_ctrl.phase_q[2];
  assign stalled = (feeding && !dut.b_grant) || (dut.result_valid && !dut.result_ready);

  tb_span #("MAC_COMPUTE") mac_span (.active(dut.feed), .file(spans), .*);
  tb_span #("DMA_READ") read_span (.active(!dut.load_ready), .file(spans), .*);
  tb_span #("DMA_WRITE") write_span (.active(!dut.store_ready), .file(spans), .*);
  tb_span #("SYSTOLIC_STALL") stall_span (.active(stalled), .file(spans), .*);
  tb_span #("BARRIER_SYNC") barrier_span (
      .active(dut.uop_valid && dut.u_sequencer.blocked), .file(spans), .*);

  byte a[M][K], b[K][N];
  logic [63:0] program_words[$];

  always #5 clk = !clk;

  always @(posedge clk) begin
    cycle <= cycle + 1;
    if (cycle == 20_000) $fatal(1, "FAIL: no end after %0d cycles", cycle);
  end

  // The host drives and samples on the falling edge, clear of the edge that the NPU uses.
  task automatic write_register(logic [7:0] address, logic [31:0] data);
    do begin
      {s_axil_awaddr, s_axil_awvalid, s_axil_wdata, s_axil_wvalid} = {address, 1'b1, data, 1'b1};
      while (!s_axil_awready) @(negedge clk);
      @(negedge clk) s_axil_awvalid = 1'b0;
      while (!s_axil_wready) @(negedge clk);
      @(negedge clk) s_axil_wvalid = 1'b0;
      while (!s_axil_bvalid) @(negedge clk);
    end while (s_axil_bresp != 2'b00);  // The queue was full.
  endtask

  task automatic expect_register(logic [7:0] address, logic [31:0] expected);
    {s_axil_araddr, s_axil_arvalid} = {address, 1'b1};
    while (!s_axil_arready) @(negedge clk);
    @(negedge clk) s_axil_arvalid = 1'b0;
    while (!s_axil_rvalid) @(negedge clk);
    if (s_axil_rdata != expected || s_axil_rresp != 2'b00)
      $fatal(1, "FAIL: register %h is %h, not %h", address, s_axil_rdata, expected);
  endtask

  task automatic run_program();
    while (program_words.size() != 0) begin
      logic [63:0] word;
      word = program_words.pop_front();
      write_register(INSTR_LO, word[31:0]);
      write_register(INSTR_HI, word[63:32]);
    end
    while (!irq) @(negedge clk);
    // What is driven straight after a wait in a loop is missing from a waveform of Verilator 5.006.
    @(negedge clk);
  endtask

  function automatic void emit(opcode_e opcode, logic [59:0] body);
    program_words.push_back({opcode, body});
  endfunction

  function automatic void emit_copy(opcode_e opcode, int mem_word, int spad_word, int words);
    load_op_t op = '{4 * mem_word, 8'(spad_word), 9'(words), '0};
    emit(opcode, op);
  endfunction

  /// A step is one chunk of one tile. A panel of A serves a whole row of tiles.
  function automatic void emit_loads(int step);
    int tile = step / Chunks, down = tile / TilesAcross, across = tile % TilesAcross;
    if (step % (Chunks * TilesAcross) == 0)
      emit_copy(OP_LOAD, MemA + down * K, SpadA + down % 2 * K, K);
    emit_copy(OP_LOAD, MemB + across * K + step % Chunks * Chunk, SpadB + step % 2 * Chunk, Chunk);
  endfunction

  function automatic void emit_store(int tile);
    emit_copy(OP_STORE, MemC + tile * Dim, SpadC + tile % 2 * Dim, Dim);
  endfunction

  function automatic void emit_gemm_program();
    barrier_op_t barrier = '{3'b101, '0};  // Loads and the array.
    finish_op_t finish = '{8'h5A, 1'b1, '0};
    emit_loads(0);
    for (int step = 0; step < Tiles * Chunks; step++) begin
      int tile = step / Chunks, chunk = step % Chunks;
      int a_addr = SpadA + tile / TilesAcross % 2 * K + chunk * Chunk;
      gemm_op_t gemm = '{8'(a_addr), 8'(SpadB + step % 2 * Chunk), 9'(Chunk), chunk != 0, '0};
      requant_op_t requant = '{8'(SpadC + tile % 2 * Dim), 5'(Shift), ACT_LEAKY, '0};
      emit(OP_BARRIER, barrier);
      emit(OP_GEMM, gemm);
      if (chunk == 0 && tile > 0) emit_store(tile - 1);
      if (step + 1 < Tiles * Chunks) emit_loads(step + 1);
      if (chunk == Chunks - 1) emit(OP_REQUANT, requant);
    end
    emit(OP_BARRIER, barrier);
    emit_store(Tiles - 1);
    emit(OP_FINISH, finish);
  endfunction

  /// Memory holds panels: a word is four rows of one column of A, or four columns of one row of B.
  function automatic void fill_memory();
    int seed = 1;
    for (int i = 0; i < M * K; i++) begin
      seed = seed * 1664525 + 1013904223;
      a[i/K][i%K] = seed[31:24];
      memory.words[MemA+i/K/Dim*K+i%K][8*(i/K%Dim)+:8] = seed[31:24];
    end
    for (int i = 0; i < K * N; i++) begin
      seed = seed * 1664525 + 1013904223;
      b[i/N][i%N] = seed[31:24];
      memory.words[MemB+i%N/Dim*K+i/N][8*(i%Dim)+:8] = seed[31:24];
    end
  endfunction

  function automatic void check_result();
    for (int i = 0; i < M * N; i++) begin
      int r = i / N, c = i % N, expected = 1 << (Shift - 1);
      int tile = r / Dim * TilesAcross + c / Dim;
      byte actual = memory.words[MemC+tile*Dim+r%Dim][8*(c%Dim)+:8];
      for (int k = 0; k < K; k++) expected += int'(a[r][k]) * int'(b[k][c]);
      expected = expected >>> Shift;
      if (expected < 0) expected = expected >>> 3;
      if (expected > 127) expected = 127;
      if (int'(actual) != expected)
        $fatal(1, "FAIL: C[%0d][%0d] is %0d, not %0d", r, c, actual, expected);
    end
  endfunction

  initial begin
    $dumpfile("npu.vcd");
    $dumpvars(0, tb_npu);
    spans = $fopen("spans.csv", "w");
    $fdisplay(spans, "core,name,start,duration");
    fill_memory();
    emit_gemm_program();

    repeat (2) @(negedge clk);
    rst_n = 1'b1;
    expect_register(ID, 32'h4E50_0401);
    write_register(CTRL, 32'b11);
    run_program();
    expect_register(STATUS, 32'h5A00);
    write_register(IRQ, 32'b1);
    expect_register(IRQ, 32'b0);
    check_result();

    if ($test$plusargs("illegal")) program_words.push_back('0);
    else if ($test$plusargs("bus_error")) emit_copy(OP_LOAD, 4096, 0, 1);
    if (program_words.size() != 0) begin
      run_program();
      expect_register(STATUS, $test$plusargs("illegal") ? 32'h5A02 : 32'h5A06);
      $display("The NPU faulted, as it should");
    end

    $display("PASS: %0d cycles", cycle);
    $fclose(spans);
    $finish;
  end
endmodule

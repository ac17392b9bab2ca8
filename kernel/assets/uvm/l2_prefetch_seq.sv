class l2_prefetch_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(l2_prefetch_seq)

  int unsigned cores = 32;
  int unsigned tile_bytes = 4096;
  int unsigned gap_clocks = 15;
  longint unsigned base = 'h8000_0000;
  longint unsigned stride = 'h1_0000;

  function new(string name = "l2_prefetch_seq");
    super.new(name);
  endfunction

  virtual task body();
    // The gap keeps one core's bus overhead from queueing behind another's.
    for (int unsigned core = 0; core < cores; core++) begin
      issue(this, DMA_READ, .core(core), .address(base + core * stride), .length(tile_bytes));
      issue(this, IDLE, .length(gap_clocks));
    end
    for (int unsigned core = 0; core < cores; core++) issue(this, WAIT, .core(core));
  endtask
endclass

class barrier_reduction_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(barrier_reduction_seq)

  int unsigned cores = 32;
  int unsigned wavefront = 8;
  int unsigned tiles = 4;
  int unsigned tile_cycles = 256;
  int unsigned skew_clocks = 16;

  function new(string name = "barrier_reduction_seq");
    super.new(name);
  endfunction

  virtual task body();
    for (int unsigned first = 0; first < cores; first += wavefront) begin
      for (int unsigned core = first; core < first + wavefront && core < cores; core++)
        repeat (tiles) issue(this, MAC, .core(core), .length(tile_cycles));
      issue(this, IDLE, .length(skew_clocks));
    end
    // One barrier for the whole run, instead of one after each tile.
    issue(this, BARRIER, .length(cores));
  endtask
endclass

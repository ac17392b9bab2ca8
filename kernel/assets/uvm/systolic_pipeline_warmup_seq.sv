class systolic_pipeline_warmup_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(systolic_pipeline_warmup_seq)

  int unsigned rows = 32;
  int unsigned columns = 32;
  int unsigned tile_bytes = 4096;
  int unsigned tile_cycles = 256;
  longint unsigned base = 'h8000_0000;

  function new(string name = "systolic_pipeline_warmup_seq");
    super.new(name);
  endfunction

  virtual task body();
    issue(this, DMA_READ, .address(base), .length(tile_bytes));
    // Zeros add nothing to the sums, and fill the pipeline while the first tile is fetched.
    repeat (rows + columns - 1) issue(this, PUSH_WEIGHT, .data(0));
    issue(this, WAIT);
    issue(this, MAC, .length(tile_cycles));
    issue(this, WAIT);
  endtask
endclass

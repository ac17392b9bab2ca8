class weight_fifo_preload_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(weight_fifo_preload_seq)

  int unsigned fifo_depth = 64;
  int unsigned tile_cycles = 256;

  task fill(int unsigned port);
    repeat (fifo_depth) issue(this, PUSH_WEIGHT, .slot(port), .data({$urandom, $urandom}));
  endtask

  function new(string name = "weight_fifo_preload_seq");
    super.new(name);
  endfunction

  virtual task body();
    // HP0 and HP1 fill side by side, so the first tile finds both full.
    fork
      fill(0);
      fill(1);
    join
    issue(this, MAC, .length(tile_cycles));
    issue(this, WAIT);
  endtask
endclass

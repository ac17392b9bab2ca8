class dma_double_buffer_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(dma_double_buffer_seq)

  int unsigned tiles = 16;
  int unsigned tile_bytes = 4096;
  int unsigned tile_cycles = 256;
  longint unsigned base = 'h8000_0000;

  function new(string name = "dma_double_buffer_seq");
    super.new(name);
  endfunction

  virtual task body();
    int unsigned active = 0;
    issue(this, DMA_READ, .slot(active), .address(base), .length(tile_bytes));
    for (longint unsigned tile = 1; tile <= tiles; tile++) begin
      int unsigned spare = 1 - active;
      issue(this, WAIT, .slot(active));
      issue(this, MAC, .slot(active), .length(tile_cycles));
      // The next tile arrives in the spare buffer while this one is computed.
      if (tile < tiles)
        issue(this, DMA_READ, .slot(spare), .address(base + tile * tile_bytes), .length(tile_bytes));
      issue(this, WAIT, .slot(active));
      active = spare;
    end
  endtask
endclass

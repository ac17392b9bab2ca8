class flash_attention_tile_probe_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(flash_attention_tile_probe_seq)

  int unsigned tile_sizes[] = '{16, 32, 64, 128};
  int unsigned tokens = 256;
  int unsigned head_size = 64;
  int unsigned macs_per_cycle = 1024;
  longint unsigned queries = 'h8000_0000;
  longint unsigned kv_base = 'h9000_0000;
  longint unsigned results = 'hA000_0000;

  function new(string name = "flash_attention_tile_probe_seq");
    super.new(name);
  endfunction

  virtual task body();
    foreach (tile_sizes[index]) begin
      int unsigned tile = tile_sizes[index];
      int unsigned bytes = tile * head_size * 2;
      for (longint unsigned row = 0; row < tokens / tile; row++) begin
        issue(this, DMA_READ, .address(queries + row * bytes), .length(bytes));
        for (longint unsigned column = 0; column < tokens / tile; column++) begin
          issue(this, DMA_READ, .address(kv_base + column * 2 * bytes), .length(2 * bytes));
          issue(this, WAIT);
          // Q x K and P x V. The scores stay on the chip.
          issue(this, MAC, .length(2 * tile * tile * head_size / macs_per_cycle));
          issue(this, WAIT);
        end
        issue(this, DMA_WRITE, .address(results + row * bytes), .length(bytes));
        issue(this, WAIT);
      end
    end
  endtask
endclass

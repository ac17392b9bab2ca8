class kv_cache_thrash_probe_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(kv_cache_thrash_probe_seq)

  longint unsigned kv_base = 'h9000_0000;
  longint unsigned l2_bytes = 1792 * 1024;
  int unsigned token_bytes = 40960;
  int unsigned passes = 3;

  function new(string name = "kv_cache_thrash_probe_seq");
    super.new(name);
  endfunction

  virtual task body();
    // A cyclic sweep over twice the cache evicts every line before it is used again.
    repeat (passes) begin
      for (longint unsigned offset = 0; offset < 2 * l2_bytes; offset += token_bytes) begin
        issue(this, DMA_READ, .address(kv_base + offset), .length(token_bytes));
        issue(this, WAIT);
      end
    end
  endtask
endclass

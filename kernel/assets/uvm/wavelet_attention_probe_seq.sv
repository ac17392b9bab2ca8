class wavelet_attention_probe_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(wavelet_attention_probe_seq)

  int unsigned context_tokens = 32768;
  int unsigned levels = 4;
  int unsigned rank = 32;
  int unsigned block_tokens = 512;
  longint unsigned kv_base = 'h9000_0000;

  function new(string name = "wavelet_attention_probe_seq");
    super.new(name);
  endfunction

  virtual task body();
    longint unsigned address = kv_base;
    // A key and a value of `rank` 16-bit numbers for each token.
    int unsigned block_bytes = block_tokens * rank * 4;
    // Each level attends to a summary of the context that is half as long as the one before.
    for (int unsigned level = 0; level < levels; level++) begin
      repeat ((context_tokens >> level) / block_tokens) begin
        issue(this, DMA_READ, .address(address), .length(block_bytes));
        issue(this, WAIT);
        issue(this, MAC, .length(block_tokens));
        issue(this, WAIT);
        address += block_bytes;
      end
    end
  endtask
endclass

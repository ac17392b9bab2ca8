class sparsified_kv_eviction_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(sparsified_kv_eviction_seq)

  int unsigned tokens = 128;
  int unsigned budget = 44;
  int unsigned token_bytes = 40960;
  longint unsigned kv_base = 'h9000_0000;

  function new(string name = "sparsified_kv_eviction_seq");
    super.new(name);
  endfunction

  virtual task body();
    // Random scores stand in for the attention that each cached token has had.
    int unsigned scores[$];
    repeat (tokens) begin
      int place = scores.size();
      if (place == budget) begin
        place = 0;
        foreach (scores[entry]) if (scores[entry] < scores[place]) place = entry;
        scores[place] = $urandom;
      end else scores.push_back($urandom);
      issue(this, DMA_WRITE, .address(kv_base + 64'(place) * token_bytes), .length(token_bytes));
      issue(this, WAIT);
      issue(this, DMA_READ, .address(kv_base), .length(scores.size() * token_bytes));
      issue(this, WAIT);
    end
  endtask
endclass

class speculative_draft_probe_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(speculative_draft_probe_seq)

  int unsigned tokens = 32;
  int unsigned draft_tokens = 4;
  int unsigned accept_percent = 70;
  int unsigned draft_bytes = 8192;
  int unsigned target_bytes = 131072;
  int unsigned token_cycles = 64;
  longint unsigned draft_weights = 'h8000_0000;
  longint unsigned target_weights = 'h8800_0000;

  task forward(longint unsigned weights, int unsigned bytes, int unsigned batch);
    issue(this, DMA_READ, .address(weights), .length(bytes));
    issue(this, WAIT);
    issue(this, MAC, .length(batch * token_cycles));
    issue(this, WAIT);
  endtask

  function new(string name = "speculative_draft_probe_seq");
    super.new(name);
  endfunction

  virtual task body();
    int unsigned produced = 0;
    while (produced < tokens) begin
      int unsigned accepted = 0;
      repeat (draft_tokens) forward(draft_weights, draft_bytes, 1);
      // One read of the large model's weights checks all of the drafts.
      forward(target_weights, target_bytes, draft_tokens + 1);
      while (accepted < draft_tokens && $urandom_range(99) < accept_percent) accepted++;
      produced += accepted + 1;
    end
  endtask
endclass

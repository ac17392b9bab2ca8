class qoq_kv4_quantize_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(qoq_kv4_quantize_seq)

  int unsigned tokens = 64;
  int unsigned values_per_token = 20480;
  int unsigned group_size = 256;
  longint unsigned kv_base = 'h9000_0000;
  longint unsigned kv_bits_register = 'h44;

  function new(string name = "qoq_kv4_quantize_seq");
    super.new(name);
  endfunction

  virtual task body();
    // Two values to a byte, and a 16-bit scale and zero point for each group.
    int unsigned token_bytes = values_per_token / 2 + 4 * (values_per_token / group_size);
    issue(this, WRITE_REG, .address(kv_bits_register), .data(4));
    for (int unsigned token = 0; token < tokens; token++) begin
      issue(this, DMA_WRITE, .address(kv_base + token * token_bytes), .length(token_bytes));
      issue(this, WAIT);
      issue(this, DMA_READ, .address(kv_base), .length((token + 1) * token_bytes));
      issue(this, WAIT);
      issue(this, MAC, .length(token + 1));
    end
    issue(this, WAIT);
  endtask
endclass

class matryoshka_subnet_switch_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(matryoshka_subnet_switch_seq)

  int unsigned switches = 4;
  int unsigned tokens_between = 8;
  int unsigned e4b_bytes = 131072;
  int unsigned e2b_bytes = 65536;
  int unsigned bytes_per_cycle = 512;
  longint unsigned weights = 'h8000_0000;
  longint unsigned subnet_register = 'h48;

  function new(string name = "matryoshka_subnet_switch_seq");
    super.new(name);
  endfunction

  virtual task body();
    bit is_e2b = 0;
    repeat (switches + 1) begin
      // E2B is nested in E4B, so both are read from one address.
      int unsigned bytes = is_e2b ? e2b_bytes : e4b_bytes;
      issue(this, WRITE_REG, .address(subnet_register), .data(64'(is_e2b)));
      repeat (tokens_between) begin
        issue(this, DMA_READ, .address(weights), .length(bytes));
        issue(this, WAIT);
        issue(this, MAC, .length(bytes / bytes_per_cycle));
        issue(this, WAIT);
      end
      is_e2b = !is_e2b;
    end
  endtask
endclass

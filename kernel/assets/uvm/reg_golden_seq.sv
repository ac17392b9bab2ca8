class reg_golden_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(reg_golden_seq)

  int unsigned trials = 16;
  int unsigned depth = 32;
  longint unsigned activations = 'h100;
  longint unsigned result_register = 'h80;

  function new(string name = "reg_golden_seq");
    super.new(name);
  endfunction

  virtual task body();
    repeat (trials) begin
      longint expected = 0;
      longint unsigned actual;
      for (longint unsigned index = 0; index < depth; index++) begin
        byte weight = byte'($urandom);
        byte activation = byte'($urandom);
        issue(this, PUSH_WEIGHT, .data(64'(weight)));
        issue(this, WRITE_REG, .address(activations + 8 * index), .data(64'(activation)));
        expected += longint'(weight) * longint'(activation);
      end
      issue(this, MAC, .length(depth));
      issue(this, WAIT);
      read_result(this, result_register, actual);
      if (longint'(actual) != expected)
        `uvm_error(get_name(), $sformatf("dot product %0d, expected %0d", longint'(actual), expected))
    end
  endtask
endclass

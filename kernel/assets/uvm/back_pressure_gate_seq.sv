class back_pressure_gate_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(back_pressure_gate_seq)

  int unsigned cores = 32;
  int unsigned bursts = 16;
  int unsigned burst_cycles = 256;
  int unsigned duty_percent = 70;

  function new(string name = "back_pressure_gate_seq");
    super.new(name);
  endfunction

  virtual task body();
    if (!(duty_percent inside {[1 : 100]})) `uvm_fatal(get_name(), "duty_percent must be 1 to 100")
    repeat (bursts) begin
      for (int unsigned core = 0; core < cores; core++)
        issue(this, MAC, .core(core), .length(burst_cycles));
      for (int unsigned core = 0; core < cores; core++) issue(this, WAIT, .core(core));
      issue(this, IDLE, .length(burst_cycles * (100 - duty_percent) / duty_percent));
    end
  endtask
endclass

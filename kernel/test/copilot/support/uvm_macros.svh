// As much of UVM as the sequences use.
`ifndef UVM_MACROS_SVH
`define UVM_MACROS_SVH
package uvm_pkg;
  class uvm_sequence_item;
    local string name;
    function new(string name = "");
      this.name = name;
    endfunction
    function string get_name();
      return name;
    endfunction
  endclass

  class uvm_sequence_base extends uvm_sequence_item;
    function new(string name = "");
      super.new(name);
    endfunction
    virtual task start_item(uvm_sequence_item item);
    endtask
    virtual task finish_item(uvm_sequence_item item);
    endtask
    virtual task body();
    endtask
  endclass

  class uvm_sequence #(type REQ = uvm_sequence_item) extends uvm_sequence_base;
    function new(string name = "");
      super.new(name);
    endfunction
  endclass

  class uvm_object_registry #(type T = uvm_sequence_item);
    static function T create(string name);
      T made = new(name);
      return made;
    endfunction
  endclass
endpackage

`define uvm_object_utils(T) typedef uvm_pkg::uvm_object_registry #(T) type_id;
`define uvm_error(ID, MESSAGE) begin $error("%s: %s", ID, MESSAGE); end
`define uvm_fatal(ID, MESSAGE) begin $fatal(1, "%s: %s", ID, MESSAGE); end
`endif

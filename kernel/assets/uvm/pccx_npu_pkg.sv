`include "uvm_macros.svh"

`ifndef PCCX_NPU_PKG
`define PCCX_NPU_PKG
// One NPU command. Write a driver that maps it to your bus. The driver starts a command and calls
// item_done at once, except that IDLE, WAIT and READ_RESULT last until they are over.
package pccx_npu_pkg;
  import uvm_pkg::*;

  typedef enum {
    DMA_READ,     // `length` bytes from `address` into buffer `slot`
    DMA_WRITE,    // `length` bytes from buffer `slot` to `address`
    MAC,          // `length` cycles of compute on buffer `slot`
    PUSH_WEIGHT,  // `data` into the weight FIFO of port `slot`
    WRITE_REG,    // `data` to the register at `address`
    READ_RESULT,  // the driver puts the word at `address` in `data`
    WAIT,         // until `core` has finished its commands on buffer `slot`
    BARRIER,      // the first `length` cores wait for each other
    IDLE          // `length` clocks with no command
  } npu_op_e;

  class npu_item extends uvm_sequence_item;
    `uvm_object_utils(npu_item)

    npu_op_e op;
    int unsigned core, slot, length;
    longint unsigned address, data;

    function new(string name = "npu_item");
      super.new(name);
    endfunction

    task send(uvm_sequence_base parent);
      parent.start_item(this);
      parent.finish_item(this);
    endtask
  endclass

  task automatic issue(uvm_sequence_base parent, npu_op_e op, int unsigned core = 0,
                       int unsigned slot = 0, int unsigned length = 0,
                       longint unsigned address = 0, longint unsigned data = 0);
    npu_item item = npu_item::type_id::create(op.name());
    item.op = op;
    item.core = core;
    item.slot = slot;
    item.length = length;
    item.address = address;
    item.data = data;
    item.send(parent);
  endtask

  task automatic read_result(uvm_sequence_base parent, longint unsigned address,
                             output longint unsigned data);
    npu_item item = npu_item::type_id::create("READ_RESULT");
    item.op = READ_RESULT;
    item.address = address;
    item.send(parent);
    data = item.data;
  endtask
endpackage
`endif

import uvm_pkg::*;
import pccx_npu_pkg::*;

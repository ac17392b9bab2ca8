class early_exit_decoder_seq extends uvm_sequence #(npu_item);
  `uvm_object_utils(early_exit_decoder_seq)

  int unsigned tokens = 16;
  int unsigned layers = 35;
  int unsigned fewest_layers = 12;
  int unsigned layer_bytes = 65536;
  int unsigned layer_cycles = 256;
  longint unsigned weights = 'h8000_0000;
  longint unsigned confidence_register = 'h40;
  longint unsigned threshold = 230;

  function new(string name = "early_exit_decoder_seq");
    super.new(name);
  endfunction

  virtual task body();
    repeat (tokens) begin
      for (longint unsigned layer = 0; layer < layers; layer++) begin
        longint unsigned confidence;
        issue(this, DMA_READ, .address(weights + layer * layer_bytes), .length(layer_bytes));
        issue(this, WAIT);
        issue(this, MAC, .length(layer_cycles));
        issue(this, WAIT);
        if (layer + 1 < fewest_layers) continue;
        read_result(this, confidence_register, confidence);
        // The layers that are left cost neither weights nor compute.
        if (confidence >= threshold) break;
      end
    end
  endtask
endclass

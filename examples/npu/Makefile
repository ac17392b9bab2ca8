# Simulates the NPU with Verilator 5. The run leaves npu.vcd and spans.csv in $(BUILD).
BUILD ?= _build/sim
VERILATOR ?= verilator
PLUSARGS ?=

PACKAGES := rtl/npu_isa_pkg.sv rtl/npu_pkg.sv
RTL := $(PACKAGES) $(filter-out $(PACKAGES),$(sort $(wildcard rtl/*.sv)))
TB := $(sort $(wildcard tb/*.sv))

.PHONY: sim lint clean

sim: $(BUILD)/obj/Vtb_npu
	cd $(BUILD) && obj/Vtb_npu $(PLUSARGS)

# The run is short, so the C++ is not optimised: that would cost more time than it saves.
$(BUILD)/obj/Vtb_npu: $(RTL) $(TB)
	mkdir -p $(BUILD)
	$(VERILATOR) --binary --trace --timescale 1ns/1ns --top-module tb_npu --Mdir $(BUILD)/obj \
	  --unroll-count 8 -j 2 -MAKEFLAGS '-s OPT_FAST=-O0 OPT_GLOBAL=-O0' $^

lint:
	$(VERILATOR) --lint-only -Wall --top-module npu_top $(RTL)

clean:
	rm -rf $(BUILD)

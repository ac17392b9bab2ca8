/*!
 * Sizes and the types that pass between the NPU's blocks.
 * \ko NPU의 크기 상수와 블록 사이에 오가는 타입을 정의합니다.
 */
package npu_pkg;
  import npu_isa_pkg::*;

  localparam int Dim = 4;  // Rows and columns of the MAC array.
  localparam int AccWidth = 24;  // Bits in an accumulator.

  /// One scratchpad word: an int8 for each lane of the array.
  typedef logic [Dim-1:0][7:0] word_t;

  /// One row of accumulators.
  typedef logic [Dim-1:0][AccWidth-1:0] acc_row_t;

  /// What the sequencer does with an instruction.
  typedef enum logic [2:0] {
    DO_LOAD,     // Hand it to the DMA reader.
    DO_STORE,    // Hand it to the DMA writer.
    DO_COMPUTE,  // Hand it to the array controller.
    DO_BARRIER,  // Wait for some units.
    DO_FINISH,   // Wait for all units.
    DO_TRAP      // Stop: the word is not a legal instruction.
  } action_e;

  /// A copy between memory and the scratchpad.
  typedef struct packed {
    logic [31:0] mem_addr;   // Byte address in memory.
    spad_addr_t  spad_addr;  // Word address in the scratchpad.
    logic [8:0]  words;      // Words to copy.
  } dma_cmd_t;

  /// Work for the array.
  typedef struct packed {
    logic        drain;       // Write the accumulators out instead of multiplying.
    logic        accumulate;  // Keep the accumulators.
    spad_addr_t  a_addr;      // The A panel, or the destination of a drain.
    spad_addr_t  b_addr;      // The B panel.
    logic [8:0]  depth;       // Steps to run.
    logic [4:0]  shift;       // Right shift of a drain.
    activation_e activation;  // Activation of a drain.
  } compute_cmd_t;

  /// A decoded instruction.
  typedef struct packed {
    action_e      action;    // Says which of the other members count.
    dma_cmd_t     dma;       // For a load or a store.
    compute_cmd_t compute;   // For the array.
    units_t       wait_for;  // For a barrier.
    logic [7:0]   tag;       // For a finish.
    logic         notify;    // For a finish.
  } uop_t;

  /// What the host sees of the sequencer.
  typedef struct packed {
    logic [7:0] tag;        // Tag of the last `FINISH`.
    logic       bus_error;  // The fault came from memory, not from an instruction.
    logic       fault;      // The NPU has stopped.
    logic       busy;       // An instruction is waiting or running.
  } status_t;

  /// Beats in the next burst: the words left, cut to the longest burst and to the 4 KiB page.
  function automatic logic [8:0] burst_beats(logic [9:0] word_in_page, logic [8:0] words,
                                             logic [8:0] longest);
    logic [10:0] room = 11'd1024 - 11'(word_in_page);
    logic [8:0] beats = words < longest ? words : longest;
    return 11'(beats) < room ? beats : room[8:0];
  endfunction

endpackage

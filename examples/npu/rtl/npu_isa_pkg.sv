/*!
 * The instruction set. A word is 64 bits: a 4-bit opcode above a 60-bit body. Instructions issue
 * in order and then run side by side, so a program orders dependent work with `BARRIER`.
 * \ko 명령어 집합입니다. 명령어는 4비트 연산 코드와 60비트 본문으로 이루어진 64비트 워드입니다.
 * 순서대로 발행된 뒤 병렬로 실행되므로, 의존 관계가 있는 작업은 `BARRIER`로 순서를 맞춥니다.
 * \see npu_decoder
 */
package npu_isa_pkg;

  /// Zero is no opcode, so that a word of cleared memory faults.
  typedef enum logic [3:0] {
    OP_LOAD    = 4'h1,  // Copy words from memory to the scratchpad.
    OP_STORE   = 4'h2,  // Copy words from the scratchpad to memory.
    OP_GEMM    = 4'h3,  // Multiply two panels into the accumulators.
    OP_REQUANT = 4'h4,  // Narrow the accumulators to int8 and write them to the scratchpad.
    OP_BARRIER = 4'h5,  // Wait until the chosen units are idle.
    OP_FINISH  = 4'h6   // Wait for every unit, then tell the host.
  } opcode_e;

  /// The function applied to each result after scaling.
  typedef enum logic [1:0] {
    ACT_NONE  = 2'd0,  // Leave the value as it is.
    ACT_RELU  = 2'd1,  // Negative values become zero.
    ACT_LEAKY = 2'd2   // Negative values are divided by eight.
  } activation_e;

  /// A word address in the scratchpad.
  typedef logic [7:0] spad_addr_t;

  /// One bit for each unit that runs on its own.
  typedef struct packed {
    logic load;     // The DMA reader.
    logic store;    // The DMA writer.
    logic compute;  // The MAC array and the requantiser.
  } units_t;

  /// The DMA splits a copy into bursts that never cross a 4 KiB page.
  typedef struct packed {
    logic [31:0] mem_addr;   // Byte address in memory, a multiple of four.
    spad_addr_t  spad_addr;  // First word in the scratchpad.
    logic [8:0]  words;      // Number of 32-bit words, at least one.
    logic [10:0] reserved;
  } load_op_t;

  /// A store has the operands of a load.
  typedef load_op_t store_op_t;

  /// Each step takes one word of A, a column, and one word of B, a row, and adds their outer
  /// product to the 4 x 4 accumulators.
  typedef struct packed {
    spad_addr_t  a_addr;      // First column of the A panel.
    spad_addr_t  b_addr;      // First row of the B panel.
    logic [8:0]  depth;       // Number of steps, at least one.
    logic        accumulate;  // Add to the accumulators instead of clearing them first.
    logic [33:0] reserved;
  } gemm_op_t;

  /// Each accumulator is shifted right with rounding, activated and saturated. A row of the tile
  /// becomes one word.
  typedef struct packed {
    spad_addr_t  dst_addr;    // First of the four words written.
    logic [4:0]  shift;       // Bits to shift right.
    activation_e activation;  // Function applied after the shift.
    logic [44:0] reserved;
  } requant_op_t;

  /// Nothing behind a barrier issues until it has passed.
  typedef struct packed {
    units_t      units;  // Units to wait for.
    logic [56:0] reserved;
  } barrier_op_t;

  /// The tag lets a driver tell which of several queued programs has ended.
  typedef struct packed {
    logic [7:0]  tag;     // Copied to `STATUS.tag`.
    logic        notify;  // Set `IRQ.done`.
    logic [50:0] reserved;
  } finish_op_t;

  /// A whole instruction.
  typedef struct packed {
    opcode_e     opcode;  // Selects the layout of the body.
    logic [59:0] body;    // Operands.
  } instruction_t;

endpackage

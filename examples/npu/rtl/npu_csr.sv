/*!
 * \module npu_csr The host's view of the NPU: control and status registers behind an AXI-Lite
 * port. An unmapped address, a write of less than a whole word and a push into a full queue
 * answer `SLVERR`.
 * \ko AXI-Lite 포트 뒤에 있는 제어·상태 레지스터입니다. 매핑되지 않은 주소, 워드 일부만 쓰는 접근,
 * 가득 찬 큐에 대한 쓰기에는 `SLVERR`로 응답합니다.
 * \fsm write_state Takes a write's address, then its data, then answers.
 * \cycle A read answers in the next cycle. A write takes three cycles.
 *
 * \reg ID ADDR_ID ro Identifies the core.
 * \ko 코어를 식별합니다.
 * \field magic [31:16] reset=0x4E50 The letters "NP".
 * \field dim [15:8] reset=4 Rows and columns of the MAC array.
 * \field version [7:0] reset=1 Version of the instruction set.
 *
 * \reg CTRL ADDR_CTRL rw reset=0 Starts and pauses the NPU.
 * \ko NPU를 시작하거나 일시 정지합니다.
 * \field irq_enable [1] Lets `IRQ.done` and a fault drive the interrupt line.
 * \field enable [0] Lets instructions issue. Work under way always runs to its end.
 *
 * \reg STATUS ADDR_STATUS ro reset=0 What the NPU is doing.
 * \ko NPU의 현재 상태입니다.
 * \field level [23:16] Instructions in the queue.
 * \field tag [15:8] Tag of the last `FINISH`.
 * \field bus_error [2] The fault came from memory, not from an instruction.
 * \field fault [1] The NPU has stopped and needs a reset.
 * \field busy [0] An instruction is waiting or running.
 *
 * \reg IRQ ADDR_IRQ w1c reset=0 Pending interrupts.
 * \ko 대기 중인 인터럽트입니다.
 * \field done [0] A `FINISH` with `notify` has passed.
 *
 * \reg INSTR_LO ADDR_INSTR_LO rw reset=0 Low half of the next instruction.
 * \ko 다음 명령어의 하위 32비트입니다.
 * \field bits [31:0] Bits 31 to 0.
 *
 * \reg INSTR_HI ADDR_INSTR_HI wo High half of the next instruction. Writing it queues both halves.
 * \ko 다음 명령어의 상위 32비트입니다. 이 레지스터에 쓰면 명령어가 큐에 들어갑니다.
 * \field bits [31:0] Bits 63 to 32.
 *
 * \reg CYCLES ADDR_CYCLES ro reset=0 Counts the cycles in which the NPU was busy.
 * \ko NPU가 동작한 사이클 수를 셉니다.
 * \field count [31:0] Wraps to zero.
 */
module npu_csr
  import npu_pkg::*;
(
    input logic clk,   // Clock.
    input logic rst_n, // Asynchronous reset, active low.

    // Host bus
    input  logic [ 7:0] s_axil_awaddr,   // Write address.
    input  logic        s_axil_awvalid,  // Write address valid.
    output logic        s_axil_awready,  // Write address ready.
    input  logic [31:0] s_axil_wdata,    // Write data.
    input  logic [ 3:0] s_axil_wstrb,    // Byte strobes; all must be set.
    input  logic        s_axil_wvalid,   // Write data valid.
    output logic        s_axil_wready,   // Write data ready.
    output logic [ 1:0] s_axil_bresp,    // Write response.
    output logic        s_axil_bvalid,   // Write response valid.
    input  logic        s_axil_bready,   // Write response ready.
    input  logic [ 7:0] s_axil_araddr,   // Read address.
    input  logic        s_axil_arvalid,  // Read address valid.
    output logic        s_axil_arready,  // Read address ready.
    output logic [31:0] s_axil_rdata,    // Read data.
    output logic [ 1:0] s_axil_rresp,    // Read response.
    output logic        s_axil_rvalid,   // Read data valid.
    input  logic        s_axil_rready,   // Read data ready.

    // Instruction queue
    output logic        instr_valid,  // Push an instruction.
    input  logic        instr_ready,  // The queue has room.
    output logic [63:0] instr_data,   // The instruction.
    input  logic [ 7:0] queue_level,  // Instructions in the queue.

    // Control and status
    output logic    enable,  // `CTRL.enable`.
    input  status_t status,  // State of the sequencer.
    input  logic    done,    // Sets `IRQ.done`.
    output logic    irq      // Interrupt, active high.
);
  localparam logic [7:0] ADDR_ID = 8'h00;
  localparam logic [7:0] ADDR_CTRL = 8'h04;
  localparam logic [7:0] ADDR_STATUS = 8'h08;
  localparam logic [7:0] ADDR_IRQ = 8'h0C;
  localparam logic [7:0] ADDR_INSTR_LO = 8'h10;
  localparam logic [7:0] ADDR_INSTR_HI = 8'h14;
  localparam logic [7:0] ADDR_CYCLES = 8'h18;

  localparam logic [1:0] OKAY = 2'b00;
  localparam logic [1:0] SLVERR = 2'b10;

  localparam logic [1:0] WR_ADDR = 2'd0;  // Waiting for an address.
  localparam logic [1:0] WR_DATA = 2'd1;  // Waiting for its data.
  localparam logic [1:0] WR_RESP = 2'd2;  // Waiting for the host to take the response.

  logic [1:0] write_state;
  logic [7:0] write_addr;
  logic [31:0] instr_lo, cycles;
  logic writing, irq_enable, irq_done;

  assign s_axil_awready = write_state == WR_ADDR;
  assign s_axil_wready  = write_state == WR_DATA;
  assign s_axil_bvalid  = write_state == WR_RESP;
  assign s_axil_arready = !s_axil_rvalid;

  assign writing        = s_axil_wvalid && s_axil_wready && &s_axil_wstrb;
  assign instr_valid    = writing && write_addr == ADDR_INSTR_HI;
  assign instr_data     = {s_axil_wdata, instr_lo};
  assign irq            = irq_enable && (irq_done || status.fault);

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      write_state <= WR_ADDR;
    end else begin
      case (write_state)
        WR_ADDR: if (s_axil_awvalid) write_state <= WR_DATA;
        WR_DATA: if (s_axil_wvalid) write_state <= WR_RESP;
        WR_RESP: if (s_axil_bready) write_state <= WR_ADDR;
        default: write_state <= WR_ADDR;
      endcase
    end
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      write_addr   <= '0;
      s_axil_bresp <= OKAY;
      enable       <= 1'b0;
      irq_enable   <= 1'b0;
      irq_done     <= 1'b0;
      instr_lo     <= '0;
      cycles       <= '0;
    end else begin
      if (s_axil_awvalid && s_axil_awready) write_addr <= s_axil_awaddr;
      if (s_axil_wvalid && s_axil_wready) s_axil_bresp <= writing ? OKAY : SLVERR;
      if (writing) begin
        case (write_addr)
          ADDR_CTRL:     {irq_enable, enable} <= s_axil_wdata[1:0];
          ADDR_IRQ:      if (s_axil_wdata[0]) irq_done <= 1'b0;
          ADDR_INSTR_LO: instr_lo <= s_axil_wdata;
          ADDR_INSTR_HI: if (!instr_ready) s_axil_bresp <= SLVERR;
          default:       s_axil_bresp <= SLVERR;
        endcase
      end
      // After the write, so that an interrupt is not lost to a clear in the same cycle.
      if (done) irq_done <= 1'b1;
      if (status.busy) cycles <= cycles + 1'b1;
    end
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      s_axil_rvalid <= 1'b0;
      s_axil_rdata  <= '0;
      s_axil_rresp  <= OKAY;
    end else if (s_axil_arvalid && s_axil_arready) begin
      s_axil_rvalid <= 1'b1;
      s_axil_rresp  <= OKAY;
      case (s_axil_araddr)
        ADDR_ID: s_axil_rdata <= {16'h4E50, 8'(Dim), 8'd1};
        ADDR_CTRL: s_axil_rdata <= {30'b0, irq_enable, enable};
        ADDR_STATUS:
        s_axil_rdata <= {
          8'b0, queue_level, status.tag, 5'b0, status.bus_error, status.fault, status.busy
        };
        ADDR_IRQ: s_axil_rdata <= {31'b0, irq_done};
        ADDR_INSTR_LO: s_axil_rdata <= instr_lo;
        ADDR_CYCLES: s_axil_rdata <= cycles;
        default: begin
          s_axil_rdata <= '0;
          s_axil_rresp <= SLVERR;
        end
      endcase
    end else if (s_axil_rready) begin
      s_axil_rvalid <= 1'b0;
    end
  end
endmodule

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

export const DIRECTIONS = wordSet('input output inout ref');

export const NET_TYPES = wordSet(
  'wire tri tri0 tri1 triand trior trireg wand wor uwire supply0 supply1 interconnect',
);

export const TYPE_KEYWORDS = wordSet(`logic reg bit byte shortint int longint integer time real
  shortreal realtime string chandle event void genvar`);

export const QUALIFIERS = wordSet(
  'var const static automatic rand randc vectored scalared virtual',
);

export const PROCESSES = wordSet('always always_ff always_comb always_latch initial final');

export const GATES = wordSet('and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1');

export const BLOCK_STARTS = wordSet('begin case casez casex generate function task');

export const BLOCK_ENDS = wordSet(`end endcase endmodule endinterface endpackage endgenerate
  endfunction endtask join join_any join_none`);

/** Words that never stand inside an expression, so reading can resume at one after an error. */
export const STRUCTURE = new Set([
  ...BLOCK_ENDS,
  ...PROCESSES,
  ...wordSet('module macromodule begin if else case casez casex for assign generate function task'),
]);

const RESERVED_IN_VERILOG = new Set([
  ...STRUCTURE,
  ...NET_TYPES,
  ...wordSet('input output inout parameter localparam reg integer typedef posedge negedge default'),
]);

/** Newer keywords are left out: Verilog-95 files use `bit`, `ref` or `do` as names. */
export function isReserved(word: string): boolean {
  return RESERVED_IN_VERILOG.has(word) && word !== 'final';
}

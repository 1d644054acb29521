// Behavioural macro: the RRAM that holds a row table or an output index table. It has two read
// ports, which take a bit address and no clock edge. Cells are zero at power-up and past the end.
module index_crossbar #(
    parameter int WORDS = 1,
    parameter int READ_BITS = 1,
    parameter int PEEK_BITS = 1  // At most READ_BITS.
) (
    input logic clk,

    input  logic [bf::WORD_W-1:0] word,
    input  logic                  write,
    input  logic [          31:0] write_data,
    input  logic [          31:0] write_mask,
    output logic [          31:0] read_data,

    input  logic [         31:0] address,
    output logic [READ_BITS-1:0] bits,
    input  logic [         31:0] peek_address,
    output logic [PEEK_BITS-1:0] peek_bits
);
`ifndef SYNTHESIS
  localparam int PAGES = (WORDS * 32 + READ_BITS) / 1024 + 1;

  logic [PAGES*1024-1:0] cells;
  initial for (int page = 0; page < PAGES; page++) cells[page*1024+:1024] = '0;

  assign read_data = cells[word*32+:32];
  // Blocking, or a simulator copies the array every cycle. No job runs during a write.
  // verilator lint_off BLKSEQ
  always @(posedge clk)
    if (write) cells[word*32+:32] = read_data & ~write_mask | write_data & write_mask;
  // verilator lint_on BLKSEQ

  assign bits = address < WORDS * 32 ? cells[address+:READ_BITS] : '0;
  assign peek_bits = peek_address < WORDS * 32 ? cells[peek_address+:PEEK_BITS] : '0;
`endif
endmodule

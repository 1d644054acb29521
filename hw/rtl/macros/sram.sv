// Behavioural macro: the segment table or the input buffer. The bus writes words; the wide port
// reads from a bit address, without a clock edge. Zero at power-up and past the end.
module sram #(
    parameter int WORDS = 1,
    parameter int READ_BITS = 1
) (
    input logic clk,

    input  logic [bf::WORD_W-1:0] word,
    input  logic                  write,
    input  logic [          31:0] write_data,
    input  logic [          31:0] write_mask,
    output logic [          31:0] read_data,

    input  logic [         31:0] address,
    output logic [READ_BITS-1:0] bits
);
`ifndef SYNTHESIS
  localparam int PAGES = (WORDS * 32 + READ_BITS) / 1024 + 1;

  logic [PAGES*1024-1:0] content;
  initial for (int page = 0; page < PAGES; page++) content[page*1024+:1024] = '0;

  assign read_data = content[word*32+:32];
  // Blocking, or a simulator copies the array every cycle. No job runs during a write.
  // verilator lint_off BLKSEQ
  always @(posedge clk)
    if (write) content[word*32+:32] = read_data & ~write_mask | write_data & write_mask;
  // verilator lint_on BLKSEQ

  assign bits = address < WORDS * 32 ? content[address+:READ_BITS] : '0;
`endif
endmodule

// Behavioural macro: the output buffer. It takes a vector's results in one cycle, from any word
// on, and the bus reads them one by one. Zero at power-up.
module output_buffer (
    input  logic                        clk,
    input  logic                        store,
    input  logic [      bf::WORD_W-1:0] store_word,
    input  logic [      bf::COLS_W-1:0] cols,
    input  logic [bf::TILE_COLS*32-1:0] results,
    input  logic [      bf::WORD_W-1:0] word,
    output logic [                31:0] read_data
);
`ifndef SYNTHESIS
  logic [31:0] content[bf::OUTPUT_WORDS];
  initial for (int i = 0; i < bf::OUTPUT_WORDS; i++) content[i] = '0;

  assign read_data = content[32'(word)];
  // Blocking, since Verilator takes no other kind in a loop. The bus cannot read during a job.
  // verilator lint_off BLKSEQ
  always @(posedge clk)
    if (store)
      for (int col = 0; col < cols; col++) content[32'(store_word)+col] = results[col*32+:32];
  // verilator lint_on BLKSEQ
`endif
endmodule

// What `bitfold cosim` puts around a PE. It writes boundaries.svh, which declares `seen` and fills
// it from the ports of the blocks.
module cosim_top (
    input  logic        clk,
    input  logic        rst_n,
    input  logic        psel,
    input  logic        penable,
    input  logic        pwrite,
    input  logic [31:0] paddr,
    input  logic [31:0] pwdata,
    input  logic [ 3:0] pstrb,
    output logic [31:0] prdata,
    output logic        pready,
    output logic        pslverr,
    output logic        irq,

    input  logic        look,
    output logic [31:0] word,
    output logic [31:0] write_region,
    output logic [31:0] write_data,
    output logic [31:0] write_mask,
    output logic [31:0] commands,
    output logic [31:0] source
);
  pe pe (.*);

`ifdef BITFOLD_PINS_ONLY
  assign {word, write_region, write_data, write_mask, commands, source} = '0;
`else
  assign word = 32'(pe.controller.word);
  assign write_region = 32'(pe.controller.write_region);
  assign write_data = pe.controller.write_data;
  assign write_mask = pe.controller.write_mask;
  assign commands = 32'(pe.controller.start) << bf_regs::CONTROL_START_SHIFT |
      32'(pe.controller.clear_counters) << bf_regs::CONTROL_CLEAR_COUNTERS_SHIFT;
  assign source = pe.controller.region_words[(paddr>>(bf::WORD_W+2))*32+:32];

  // What all blocks add to counter k at the coming edge.
  function automatic logic [31:0] increment(input int k);
    increment = 0;
    for (int n = 0; n <= bf::CUS; n++)
      increment += 32'(pe.counters.events[(n*bf_regs::COUNTERS+k)*bf::EVENT_W+:bf::EVENT_W]);
  endfunction
`endif

  `include "boundaries.svh"
endmodule

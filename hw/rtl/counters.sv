// The activity counters. Each cycle, every source (a CU, or the sequencer) brings one increment
// for each counter.
module counters (
    input logic clk,
    input logic rst_n,
    input logic clear,
    input logic [(bf::CUS+1)*bf_regs::COUNTERS*bf::EVENT_W-1:0] events,
    input logic [5:0] word,
    output logic [31:0] read_data,
    output logic [bf_regs::COUNTERS*64-1:0] counts
);
  logic [bf_regs::COUNTERS*64-1:0] next;
  logic [bf::EVENT_W+3:0] increment;

  always @* begin
    for (int k = 0; k < bf_regs::COUNTERS; k++) begin
      increment = '0;
      for (int source = 0; source <= bf::CUS; source++)
        increment = increment +
            {4'b0, events[(source*bf_regs::COUNTERS+k)*bf::EVENT_W+:bf::EVENT_W]};
      next[k*64+:64] = counts[k*64+:64] + 64'(increment);
    end
  end

  always_ff @(posedge clk) counts <= !rst_n || clear ? '0 : next;

  assign read_data = counts[word*32+:32];
endmodule

// One 32-bit accumulator for each output column, cleared by `go`. Several terms of a cycle may go
// to the same column. A term for a column that the segment lacks is dropped.
module output_registers (
    input  logic                              clk,
    input  logic                              rst_n,
    input  logic                              go,
    input  logic [            bf::COLS_W-1:0] cols,
    input  logic [           bf::PORTS_W-1:0] count,
    input  logic [bf::PORTS*bf::OUTPUT_W-1:0] outputs,
    input  logic [  bf::PORTS*bf::TERM_W-1:0] terms,
    output logic [      bf::TILE_COLS*32-1:0] sums
);
  localparam int DEPTH = 1 << bf::OUTPUT_W;
  localparam int SUM_W = bf::TERM_W + bf::PORTS_W < 32 ? bf::TERM_W + bf::PORTS_W : 32;

  // Of the ports that name one column, the last writes, and carries the terms of all.
  logic [bf::PORTS-1:0] writes;
  logic [bf::PORTS*SUM_W-1:0] merged;
  logic [DEPTH-1:0] hit;
  logic [bf::OUTPUT_W-1:0] target;
  logic [bf::TERM_W-1:0] term;
  logic [SUM_W-1:0] carried;
  logic same;
  always @* begin
    {hit, writes, merged} = '0;
    for (int port = 0; port < bf::PORTS; port++) begin
      target = outputs[port*bf::OUTPUT_W+:bf::OUTPUT_W];
      term = terms[port*bf::TERM_W+:bf::TERM_W];
      writes[port] = port < count && bf::COLS_W'(target) < cols;
      carried = '0;
      for (int earlier = 0; earlier < port; earlier++) begin
        same = writes[port] && outputs[earlier*bf::OUTPUT_W+:bf::OUTPUT_W] == target;
        if (same) {writes[earlier], carried} = {1'b0, merged[earlier*SUM_W+:SUM_W]};
      end
      merged[port*SUM_W+:SUM_W] = carried + {{SUM_W - bf::TERM_W{term[bf::TERM_W-1]}}, term};
      hit = hit | DEPTH'(writes[port]) << target;
    end
  end

  // A register that has not been written since `go` counts as zero.
  logic [31:0] file[DEPTH];
  logic [DEPTH-1:0] filled;
  always_ff @(posedge clk) filled <= !rst_n || go ? '0 : filled | hit;

  for (genvar port = 0; port < bf::PORTS; port++) begin : ports
    wire [bf::OUTPUT_W-1:0] column = outputs[port*bf::OUTPUT_W+:bf::OUTPUT_W];
    wire [SUM_W-1:0] addend = merged[port*SUM_W+:SUM_W];
    always @(posedge clk) begin
      if (writes[port]) begin
        file[column] <= (filled[column] ? file[column] : '0) +
            {{33 - SUM_W{addend[SUM_W-1]}}, addend[SUM_W-2:0]};
      end
    end
  end

  logic [bf::TILE_COLS*32-1:0] readout;
  always @* begin
    for (int col = 0; col < bf::TILE_COLS; col++)
      readout[col*32+:32] = filled[col] ? file[col] : '0;
    sums = readout;
  end
endmodule

// Repeats each transfer on a PE's APB port on the golden model, and compares the answers. The model
// ends a job at once, so this suits software that waits for the interrupt.
module scoreboard #(
    parameter string ARCH = "paper",
    parameter string SETTINGS = ""
) (
    input logic        clk,
    input logic        rst_n,
    input logic        psel,
    input logic        penable,
    input logic        pwrite,
    input logic [31:0] paddr,
    input logic [31:0] pwdata,
    input logic [ 3:0] pstrb,
    input logic [31:0] prdata,
    input logic        pready,
    input logic        pslverr
);
  import bitfold_dpi::*;

  chandle model = null;
  int reads = 0;

  // A checker, not hardware: its own variables change at once.
  // verilator lint_off BLKSEQ
  task automatic compare;
    int status;
    int unsigned golden = 0;
    if (pwrite) status = bitfold_pe_write(model, paddr, pwdata, 32'(pstrb));
    else status = bitfold_pe_read(model, paddr, golden);
    if (status == BITFOLD_FAILED) $fatal(1, "scoreboard: %s", bitfold_last_error());
    if (pslverr !== (status == BITFOLD_REFUSED))
      $fatal(1, "scoreboard: 0x%08x: PSLVERR is %b", paddr, pslverr);
    if (!pwrite && status == BITFOLD_OK) begin
      if (prdata !== golden)
        $fatal(1, "scoreboard: 0x%08x: the model gives %08x, the PE %08x", paddr, golden, prdata);
      reads++;
    end
  endtask

  always @(posedge clk) begin
    if (!rst_n) begin
      bitfold_pe_close(model);
      model = bitfold_pe_open(ARCH, SETTINGS);
      if (model == null) $fatal(1, "scoreboard: %s", bitfold_last_error());
    end else if (psel && penable && pready) begin
      compare();
    end
  end
  // verilator lint_on BLKSEQ

  final begin
    bitfold_pe_close(model);
    $display("scoreboard: %0d reads agree with the golden model", reads);
  end
endmodule

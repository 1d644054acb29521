// The exported test bench as the stimulus, with a scoreboard on its bus.
module dpi_example;
  testbench bench ();

  scoreboard #(.ARCH("arch.yaml")) scoreboard (
      .clk(bench.clk), .rst_n(bench.rst_n), .psel(bench.psel), .penable(bench.penable),
      .pwrite(bench.pwrite), .paddr(bench.paddr), .pwdata(bench.pwdata), .pstrb(bench.pstrb),
      .prdata(bench.prdata), .pready(bench.pready), .pslverr(bench.pslverr));
endmodule

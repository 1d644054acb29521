// Compiled by `bitfold cosim`, together with what Verilator makes of cosim_top.
#include "plugin.hpp"

#include "Vtop.h"
#include "Vtop___024root.h"

namespace {

bitfold::plugin::Stopped on_stop = nullptr;

}  // namespace

void vl_finish(const char* file, int line, const char* /*scope*/) {
  on_stop(file, line, "$finish");
}

void vl_stop(const char* file, int line, const char* /*scope*/) {
  on_stop(file, line, "$stop, $fatal or a failed assertion");
}

void vl_fatal(const char* file, int line, const char* /*scope*/, const char* cause) {
  on_stop(file, line, cause);
}

extern "C" __attribute__((visibility("default"))) const uint32_t* bitfold_create_rtl(
    bitfold::plugin::Pins& pins, bitfold::plugin::Stopped stopped) {
  if (on_stop == nullptr) {
    on_stop = stopped;
    Verilated::threadContextp()->threads(1);
    // Flip-flops power up at random, the same in every run, so that a lost reset shows.
    Verilated::randReset(2);
    Verilated::randSeed(1);
  }
  auto* top = new Vtop("rtl");  // Lives as long as the simulation.
  top->clk(pins.clk);
  top->rst_n(pins.rst_n);
  top->psel(pins.psel);
  top->penable(pins.penable);
  top->pwrite(pins.pwrite);
  top->paddr(pins.paddr);
  top->pwdata(pins.pwdata);
  top->pstrb(pins.pstrb);
  top->prdata(pins.prdata);
  top->pready(pins.pready);
  top->pslverr(pins.pslverr);
  top->irq(pins.irq);
  top->look(pins.look);
  top->word(pins.word);
  top->write_region(pins.write_region);
  top->write_data(pins.write_data);
  top->write_mask(pins.write_mask);
  top->commands(pins.commands);
  top->source(pins.source);
  return &top->rootp->cosim_top__DOT__seen[0];
}

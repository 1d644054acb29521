#pragma once

#include <cstdint>
#include <systemc>

/// All that bitfold and a Verilated PE, which it builds and loads at run time, know of each other.
namespace bitfold::plugin {

/// The ports of cosim_top. Both the bus and the job's clock drive them, at different times.
struct Pins {
  using Bit = sc_core::sc_signal<bool, sc_core::SC_MANY_WRITERS>;
  using Word = sc_core::sc_signal<uint32_t, sc_core::SC_MANY_WRITERS>;

  Bit clk, rst_n, psel, penable, pwrite, pready, pslverr, irq;
  Word paddr, pwdata, pstrb, prdata;
  Bit look;  ///< Its rising edge copies the block boundaries into `seen`.
  Word word, write_region, write_data, write_mask, commands;  ///< What the controller makes of it.
  Word source;                                                ///< The word that a memory offers.
};

/// Called for $finish, $stop, $fatal, a failed assertion, or logic that does not settle. It must
/// not return.
using Stopped = void (*)(const char* file, int line, const char* cause);

/// Makes the PE a child of the module under construction, and returns its array `seen`.
using Create = const uint32_t* (*)(Pins& pins, Stopped stopped);
inline constexpr const char* kCreateName = "bitfold_create_rtl";

}  // namespace bitfold::plugin

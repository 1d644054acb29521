#pragma once

#include <string>
#include <utility>
#include <vector>

#include "bitfold/compiler/image.hpp"

namespace bitfold {

/// The widest port of an index table or an ADC bank that the RTL is offered with.
inline constexpr uint32_t kMaxRtlPortBits = 16384;
inline constexpr int kMaxRtlOutputPorts = 256;

/// Within hw/rtl, or a copy of it: the blocks that only the banked PE has.
inline constexpr const char* kBankedFolder = "banked";

/// TERM_W of hw/rtl/bf.sv: what the shift-adder gives for a column.
int rtl_term_bits(const Architecture& arch);

/// The BITFOLD_ macros of hw/rtl/bf.sv, without their prefix.
using RtlSizes = std::vector<std::pair<std::string, int>>;

/// The smallest PE that runs `image`: it has only the extensions that the image uses. Throws an
/// InputError for what the RTL cannot do.
RtlSizes rtl_sizes(const Image& image);

/// A file of `define lines.
std::string sizes_text(const RtlSizes& sizes);

/// The PE's files in `folder`, which is hw/rtl, in an order in which they compile.
std::vector<Path> rtl_files(const Path& folder, Datapath datapath);

std::string read_source(const Path& path);

/// Throws an InputError if the image lacks one of `pes`. None stands for all.
std::vector<uint32_t> chosen_pes(const Image& image, std::vector<uint32_t> pes);

}  // namespace bitfold

#include "platform/rtl/rtl_design.hpp"

#include <algorithm>
#include <numeric>
#include <sstream>

#include "bitfold/common/error.hpp"
#include "common/files.hpp"
#include "common/text.hpp"
#include "hw/spec/code_bits.hpp"
#include "hw/spec/index_format.hpp"

namespace bitfold {
namespace {

constexpr uint64_t kMaxSourceBytes = 16 << 20;

void require_rtl_can_be(const Config& config) {
  const Architecture& arch = config.arch;
  if (!config.devices.ideal()) {
    throw InputError(
        "devices: the RTL's crossbars and ADCs are ideal; leave every devices key at its default, "
        "or use "
        "'bitfold run'");
  }
  if (arch.adc_scales() || arch.adc_range == Architecture::kCalibratedRange) {
    throw InputError(
        "adc.range: a code of the RTL's ideal ADCs is one step; set it to auto, or use 'bitfold "
        "run'");
  }
  const uint32_t record_bits = IndexFormat(arch).max_record_bits();
  if (arch.index_tables && record_bits > kMaxRtlPortBits) {
    throw InputError(
        "ou.width, ou.fanout: a record of the output index table can have {} bits, but the RTL "
        "reads {} at most",
        record_bits, kMaxRtlPortBits);
  }
  if (arch.ports() > kMaxRtlOutputPorts) {
    throw InputError("output.ports: {} ports, but the RTL has {} at most", arch.ports(),
                     kMaxRtlOutputPorts);
  }
  if (rtl_term_bits(arch) >= 32) {
    throw InputError(
        "crossbar.flip_columns: a shifted sum can have {} bits, but the RTL adds 31 at most; lower "
        "dac.bits or ou.height",
        rtl_term_bits(arch));
  }
  if (AddressMap(arch).window_bytes() > uint64_t{1} << 32) {
    throw InputError("crossbar, ou: a PE of this size needs more than the RTL's 32 address bits");
  }
}

bool uses_sign_masks(const Image& image) {
  const int top_plane = 1 << (image.config.arch.cus() - 1);
  return image.config.compiler.encoding != Encoding::kTwos ||
         std::ranges::any_of(image.layers, [&](const LayerImage& layer) {
           return std::ranges::any_of(layer.segments, [&](const SegmentImage& segment) {
             return segment.sign_mask != top_plane;
           });
         });
}

}  // namespace

int rtl_term_bits(const Architecture& arch) {
  return code_bits(arch) + (arch.cus() - 1) * arch.cell_bits + arch.input_bits;
}

RtlSizes rtl_sizes(const Image& image) {
  require_rtl_can_be(image.config);
  const Architecture& arch = image.config.arch;
  const PeTiming timing = pe_timing(image.config);
  RtlSizes sizes{{"CROSSBAR_ROWS", arch.crossbar_rows},
                 {"CROSSBAR_COLS", arch.crossbar_cols},
                 {"CELL_BITS", arch.cell_bits},
                 {"OU_HEIGHT", arch.ou_height},
                 {"OU_WIDTH", arch.ou_width},
                 {"FANOUT", arch.fanout},
                 {"ADC_BITS", arch.adc_bits},
                 {"ADCS", arch.adc_count},
                 {"DAC_BITS", arch.dac_bits},
                 {"READ_CYCLES", timing.read_cycles},
                 {"CONVERSION_CYCLES", timing.conversion_cycles},
                 {"CUS", arch.cus()},
                 {"INPUT_BITS", arch.input_bits},
                 {"PORTS", arch.ports()},
                 {"SEGMENTS", arch.pe_segments},
                 {"BUFFER_VECTORS", arch.pe_buffer_vectors},
                 {"HAS_INNER_LOOP", arch.banked() || arch.input_loop == InputLoop::kInner},
                 {"HAS_SKIP_ZEROS", arch.banked() || arch.skip_zeros},
                 {"HAS_SIGN_MASKS", arch.banked() || uses_sign_masks(image)},
                 {"HAS_FLIP_COLUMNS", arch.flip_columns}};
  if (!arch.index_tables) sizes.emplace_back("NO_INDEX_TABLES", 1);
  if (arch.banked())
    sizes.insert(sizes.end(), {{"BANKED", 1}, {"INPUT_PORTS", arch.gather_ports()}});
  return sizes;
}

std::string sizes_text(const RtlSizes& sizes) {
  std::string text;
  for (const auto& [name, value] : sizes)
    text += fmt::format("`define BITFOLD_{} {}\n", name, value);
  return text;
}

std::vector<Path> rtl_files(const Path& folder, Datapath datapath) {
  std::vector<Path> files;
  const Path own = datapath == Datapath::kBanked ? folder / kBankedFolder : folder;
  if (datapath == Datapath::kBanked) {
    std::istringstream shared(read_source(own / "shared.f"));
    for (std::string name; shared >> name;) files.push_back(folder / name);
  }
  for (const Path& part : {own, own / "macros"}) {
    const auto first = std::ssize(files);
    for (const auto& entry : std::filesystem::directory_iterator(part)) {
      if (entry.path().extension() == ".sv") files.push_back(entry.path());
    }
    std::sort(files.begin() + first, files.end());  // The packages, bf*.sv, sort first.
  }
  return files;
}

std::string read_source(const Path& path) {
  return decode_text(text_of(read_file(path, kMaxSourceBytes)), path.native());
}

std::vector<uint32_t> chosen_pes(const Image& image, std::vector<uint32_t> pes) {
  if (pes.empty()) {
    pes.resize(image.pe_count);
    std::iota(pes.begin(), pes.end(), 0);
  }
  std::ranges::sort(pes);
  pes.erase(std::unique(pes.begin(), pes.end()), pes.end());
  if (!pes.empty() && pes.back() >= image.pe_count) {
    throw InputError("--pe {}: the image has {} PEs, numbered from 0", pes.back(), image.pe_count);
  }
  return pes;
}

}  // namespace bitfold

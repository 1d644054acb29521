#include <memory>

#include <fmt/core.h>

#include "bitfold/spec/address_map.hpp"
#include "common/arithmetic.hpp"
#include "hw/spec/code_bits.hpp"
#include "hw/spec/index_format.hpp"
#include "platform/cosim/boundary_list.hpp"
#include "platform/rtl/rtl_design.hpp"

namespace bitfold::cosim {
namespace {

using Bind = Boundary::Bind;

constexpr int kCombinational = Boundary::kCycle | Boundary::kStart;

/// What the index format reads in the bits that one record_header was given.
class HeaderOracle {
 public:
  HeaderOracle(const Architecture& arch, const uint32_t* bits, int words)
      : format_(arch), bits_(bits), last_(words) {
    parse();
  }

  const HeaderOracle& now() {
    if (!std::equal(last_.begin(), last_.end(), bits_)) {
      std::copy_n(bits_, last_.size(), last_.begin());
      parse();
    }
    return *this;
  }

  RecordHeader header;
  OutputRecord record;

 private:
  void parse() {
    header = format_.read_header({reinterpret_cast<const uint8_t*>(last_.data()), last_.size() * 4},
                                 0, record);
  }

  IndexFormat format_;
  const uint32_t* bits_;
  std::vector<uint32_t> last_;
};

class CuBoundaries {
 public:
  CuBoundaries(BoundaryList& list, const Architecture& arch, int plane)
      : list_(list), arch_(arch), plane_(plane), cu_(fmt::format("cu{}.", plane)) {}

  void add() {
    add_input_decoder();
    add_step_pipeline();
    add_datapath();
    if (!arch_.index_tables) return;
    add_tables();
    add_header("input_header", -1, false);
    add_header("output_header", 3, true);
  }

 private:
  void enter(const std::string& block, int stage) { list_.enter(block, block, plane_, stage); }
  Bind step(const std::string& name, int cycles = 0) const {
    return probe(cu_ + "input_decoder." + name, cycles);
  }

  Bind position(int SlotPosition::*member, int cycles) const {
    const Bind now = [arch = arch_, cu = cu_, member](Golden& golden, int) -> Reader {
      return [arch, member, slot = golden.probe(cu + "input_decoder.slot"),
              direction = golden.probe("controller.direction")] {
        return slot_position(arch, static_cast<Direction>(direction()), static_cast<int>(slot())).*
               member;
      };
    };
    return delayed(now, cycles);
  }

  void add_input_decoder() {
    enter("input_decoder", 0);
    for (const char* flag : {"active", "route", "convert", "load", "fetch"})
      list_.scalar(flag, 1, step(flag));
    list_.scalar("input_bit", 3, step("input_bit"));
    list_.scalar("slot", bits_for(arch_.slots()), step("slot"));
    list_.scalar("band", bits_for(arch_.bands()), position(&SlotPosition::band, 0));
    list_.scalar("lane", bits_for(arch_.lanes()), position(&SlotPosition::lane, 0));
    list_.scalar("beat", beat_bits_, step("beat"));
    list_.scalar("columns", column_bits_, step("columns"));
    list_.scalar("record_address", 32, step("record_address"));
    list_.wide("wordlines", wordline_bits_, wordlines_of(cu_ + "input_decoder"));
    list_.scalar("height", bits_for(arch_.ou_height), entry_height());
  }

  // With index tables the model has no probe for it, so it is held against the entry that was read.
  Bind entry_height() const {
    if (!arch_.index_tables) return step("height");
    return [arch = arch_, cu = cu_, plane = plane_](Golden& golden, int) -> Reader {
      const IndexFormat format(arch);
      return [&golden, format, plane, load = golden.probe(cu + "input_decoder.load"),
              address = golden.probe(cu + "row_table.address"), entry = RowEntry()]() mutable {
        if (load() != 0) {
          const int region = AddressMap::region_of(plane, AddressMap::kRowTable);
          const std::array words{golden.bits(region, address()),
                                 golden.bits(region, address() + 32)};
          format.read({reinterpret_cast<const uint8_t*>(words.data()), sizeof words}, 0, entry);
        }
        return entry.rows.size();
      };
    };
  }

  void add_step_pipeline() {
    enter("step_pipeline", 0);
    const auto add = [&](const std::string& name, int width, std::initializer_list<int> stages) {
      for (const int stage : stages) {
        const Bind bind = name == "band"   ? position(&SlotPosition::band, stage)
                          : name == "lane" ? position(&SlotPosition::lane, stage)
                                           : step(name, stage);
        list_.scalar(fmt::format("{}_{}", name, stage), width, bind).stage = stage;
      }
    };
    add("convert", 1, {1, 2, 3});
    add("band", bits_for(arch_.bands()), {2});
    add("lane", bits_for(arch_.lanes()), {2, 3});
    add("columns", column_bits_, {2, 3});
    add("route", 1, {3, 4});
    add("fetch", 1, {3});
    add("beat", beat_bits_, {3});
    add("record_address", 32, {3});
    add("input_bit", 3, {4});
  }

  void add_datapath() {
    const int ports = arch_.ports();
    const int output_bits = std::max(1, bits_for(arch_.tile_cols() - 1));
    const int term_bits = rtl_term_bits(arch_);
    enter("input_register", 1);
    list_.wide("wordlines", wordline_bits_, wordlines_of(cu_ + "input_register"));
    list_.scalar("height", bits_for(arch_.ou_height), delayed(entry_height(), 1));
    enter("dacs", 2);
    list_.wide("wordlines", wordline_bits_, wordlines_of(cu_ + "dacs"));
    enter("crossbar", 3);
    list_.array("bitlines", bits_for(arch_.full_scale()), arch_.ou_width,
                numbered_probes(cu_ + "crossbar.sum"));
    enter("adcs", 4);
    list_.array("codes", arch_.adc_bits, arch_.ou_width, numbered_probes(cu_ + "adcs.code"));
    if (arch_.flip_columns) {
      list_.enter("flips.unflip", "unflip", plane_, 4);
      list_.array("sums", code_bits(arch_), arch_.ou_width,
                  numbered_probes(cu_ + "adcs.unflipped"));
    }
    enter(arch_.index_tables ? "output_decoder" : "column_router", 4);
    list_.scalar("routes", bits_for(ports), probe(cu_ + "output_decoder.routes"));
    list_.array("columns", column_bits_, ports, numbered_probes(cu_ + "output_decoder.column"));
    list_.array("outputs", output_bits, ports, numbered_probes(cu_ + "output_decoder.output"));
    enter("shift_add", 5);
    list_.scalar("count", bits_for(ports), probe(cu_ + "shift_add.terms"));
    list_.array("outputs", output_bits, ports, numbered_probes(cu_ + "shift_add.output"));
    list_.array("terms", term_bits, ports, numbered_probes(cu_ + "shift_add.term")).is_signed =
        true;
    enter("output_registers", 6);
    list_.array("sums", 32, arch_.tile_cols(), numbered_probes(cu_ + "output_registers.sum"))
        .is_signed = true;
  }

  int header_bits() const {
    const int index_bits = arch_.ou_width * arch_.fanout * bits_for(arch_.tile_cols() - 1);
    return std::max(1, static_cast<int>(format_.max_record_bits()) - index_bits);
  }

  // The input decoder reads its tables in the cycle before it issues the step.
  void add_tables() {
    list_.enter("row_table", "index_crossbar", plane_, -1, kCombinational);
    list_.read_port("address", "bits", std::max<int>(1, format_.max_entry_bits()),
                    AddressMap::region_of(plane_, AddressMap::kRowTable));
    const int region = AddressMap::region_of(plane_, AddressMap::kOutputTable);
    list_.enter("output_table", "index_crossbar", plane_, -1, kCombinational);
    list_.read_port("peek_address", "peek_bits", header_bits(), region);
    list_.enter("output_table", "index_crossbar", plane_, 3, kCombinational);
    list_.read_port("address", "bits", std::max<int>(1, format_.max_record_bits()), region);
  }

  void add_header(const std::string& name, int stage, bool decodes) {
    list_.enter(name, "record_header", plane_, stage, kCombinational);
    const int words = list_.wide("bits", header_bits()).words;
    using Field = std::function<uint32_t(const HeaderOracle&, int word)>;
    const auto from = [&](const Field& field) -> Bind {
      return [arch = arch_, path = list_.path_of("bits"), words, field](Golden& golden, int word) {
        return [oracle = HeaderOracle(arch, golden.observed(path), words), field, word]() mutable {
          return field(oracle.now(), word);
        };
      };
    };
    const auto add = [&](const char* port, int width, auto member) {
      list_.scalar(port, width, from([member](const HeaderOracle& read, int) {
                     return static_cast<uint32_t>(read.header.*member);
                   }));
    };
    add("outputs", 32, &RecordHeader::outputs);
    add("record_bits", 32, &RecordHeader::record_bits);
    if (!decodes) return add("columns", column_bits_, &RecordHeader::columns);
    add("header_bits", 32, &RecordHeader::header_bits);
    add("leader_width", 4, &RecordHeader::leader_width);
    add("follower_width", 4, &RecordHeader::follower_width);
    add("broken", 1, &RecordHeader::broken);
    list_.array("fanouts", bits_for(arch_.fanout), arch_.ou_width,
                from([](const HeaderOracle& read, int column) {
                  return column < read.header.columns ? read.record.fanouts[column] : 0;
                }));
    list_.scalar("restart", column_bits_, from([paired = arch_.fanout == 2](const auto& read, int) {
                   const int pairs = read.header.outputs - read.header.columns;
                   return paired && pairs < read.header.columns ? pairs : 0;
                 }));
  }

  BoundaryList& list_;
  const Architecture& arch_;
  const int plane_;
  const std::string cu_;
  const IndexFormat format_{arch_};
  const int wordline_bits_ = arch_.ou_height * arch_.dac_bits;
  const int column_bits_ = bits_for(arch_.ou_width);
  const int beat_bits_ = bits_for(ceil_div(arch_.ou_width * arch_.fanout, arch_.ports()));
};

}  // namespace

void add_cu_boundaries(BoundaryList& list, const Architecture& arch, int plane) {
  CuBoundaries(list, arch, plane).add();
}

}  // namespace bitfold::cosim

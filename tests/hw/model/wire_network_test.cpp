#include <sstream>

#include <fmt/core.h>

#include "bitfold/spec/config.hpp"
#include "hw/model/device_model.hpp"
#include "tests/support/process.hpp"

namespace bitfold::test {
namespace {

/// One OU of random cells with random inputs, in the model and as a netlist of every resistor.
class WiredOu {
 public:
  WiredOu(const std::vector<std::string>& settings, SlotPosition slot)
      : config_(load_config("paper", settings)), slot_(slot) {
    Random random(1);
    Bytes bits(crossbar_bits(arch_) / 8);
    for (uint8_t& byte : bits) byte = random.below(256);
    cells_.write(0, bits);
    for (int row = 0; row < arch_.ou_height; ++row) inputs_.push_back(random.below(4) > 0);
  }

  /// In steps.
  std::vector<double> model_currents() const {
    model::SlotCurrents slot{arch_.ou_height, arch_.ou_width};
    model::DeviceModel({.arch = arch_, .devices = config_.devices})
        .read_slot(0, slot_, cells_, slot);
    std::vector<double> currents(slot.columns);
    for (size_t cell = 0; cell < slot.net.size(); ++cell)
      currents[cell % slot.columns] += 1.0 * inputs_[cell / slot.columns] * slot.net[cell] / 1024;
    return currents;
  }

  std::vector<double> spice_currents() const {
    const Scratch folder;
    folder.write("ou.cir", netlist());
    const Outcome outcome = Process({"ngspice", "-b", "-n", "ou.cir"}, folder.path()).wait();
    std::istringstream words(outcome.out);
    std::vector<double> currents;
    for (std::string word; words >> word;) {
      if (double amperes = 0; word.starts_with("i(vadc") && words >> word >> amperes)
        currents.push_back(amperes * 1e6 / (config_.devices.on_us - off_us()));
    }
    if (!config_.devices.compensate || currents.empty()) return currents;
    std::vector<double> net;
    for (size_t line = 1; line < currents.size(); ++line)
      net.push_back(currents[line] - currents[0]);
    return net;
  }

 private:
  double off_us() const { return config_.devices.on_us / config_.devices.on_off_ratio; }

  /// Node wR_C is on a word line just before column C, and bR_C on a bit line just before row R.
  std::string netlist() const {
    const int references = config_.devices.compensate;
    const int first_row = slot_.band * arch_.ou_height;
    const int first_line = slot_.lane * (arch_.ou_width + references);
    const int end_line = first_line + references + arch_.ou_width;
    const double ohms = config_.devices.wire_ohms;
    std::string text = "crossbar\n";
    for (int i = 0, row = first_row; i < arch_.ou_height; ++i, ++row) {
      text += fmt::format("vdac{0} w{0}_0 0 {1}\n", row, inputs_[i]);
      for (int line = 0; line < arch_.crossbar_cols + references * arch_.lanes(); ++line)
        text += fmt::format("rw{0}_{1} w{0}_{1} w{0}_{2} {3}\n", row, line, line + 1, ohms);
      for (int line = first_line; line < end_line; ++line) {
        const int column = line - first_line - references;
        const bool on =
            column >= 0 && cells_.bits(crossbar_cell_address(arch_, slot_, i, column), 1);
        text += fmt::format("rc{0}_{1} w{0}_{2} b{3}_{1} {4}\n", row, line, line + 1, row + 1,
                            1e6 / (on ? config_.devices.on_us : off_us()));
      }
    }
    std::string control = ".control\nop\n";
    for (int line = first_line; line < end_line; ++line) {
      text += fmt::format("vadc{0} b0_{0} 0 0\n", line);
      for (int row = 0; row < arch_.crossbar_rows; ++row)
        text += fmt::format("rb{0}_{1} b{0}_{1} b{2}_{1} {3}\n", row, line, row + 1, ohms);
      control += fmt::format("print i(vadc{})\n", line);
    }
    return text + control + ".endc\n.end\n";
  }

  const Config config_;
  const Architecture& arch_ = config_.arch;
  const SlotPosition slot_;
  model::Storage cells_;
  std::vector<int> inputs_;
};

void expect_spice_currents(std::vector<std::string> settings, SlotPosition slot) {
  settings.insert(settings.end(), {"devices.on_us=225", "devices.on_off_ratio=4.5"});
  const WiredOu ou(settings, slot);
  const std::vector<double> model = ou.model_currents();
  const std::vector<double> spice = ou.spice_currents();
  ASSERT_EQ(spice.size(), model.size());
  double worst = 0;
  // A compensated column can carry next to nothing.
  for (size_t column = 0; column < model.size(); ++column)
    worst = std::max(worst, std::abs(model[column] - spice[column]) / std::max(spice[column], 1.0));
  EXPECT_LT(worst, 0.003);
}

TEST(Wires, OusAtTheCornersCarryWhatNgspiceFinds) {
  for (const SlotPosition slot : {SlotPosition{0, 0}, {17, 0}, {0, 15}, {17, 15}}) {
    for (const char* ohms : {"devices.wire_ohms=0.5", "devices.wire_ohms=3"}) {
      for (const char* compensate : {"devices.compensate=false", "devices.compensate=true"})
        expect_spice_currents({ohms, compensate}, slot);
    }
  }
}

TEST(Wires, AWholeArrayCarriesWhatNgspiceFinds) {
  expect_spice_currents({"devices.wire_ohms=3", "crossbar.rows=64", "crossbar.cols=64",
                         "ou.height=64", "ou.width=64"},
                        {0, 0});
}

}  // namespace
}  // namespace bitfold::test

#include <map>
#include <sstream>

#include <nlohmann/json.hpp>

#include "platform/rtl/rtl_design.hpp"
#include "tests/support/process.hpp"
#include "tools/export/register_header.hpp"

namespace bitfold::test {
namespace {

using Values = std::map<std::string, uint32_t>;

/// NAME to VALUE, from the lines "PREFIXNAME VALUE" and "PREFIXNAME = VALUE;".
Values values_in(const std::string& file, const std::string& prefix) {
  Values values;
  std::istringstream lines(read_text(source_dir() / "hw/rtl" / file));
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with(prefix)) continue;
    const std::string name =
        line.substr(prefix.size(), line.find(' ', prefix.size()) - prefix.size());
    const std::string text = line.substr(line.rfind(' ') + 1);
    values[name] =
        text.starts_with("'h") ? std::stoul(text.substr(2), nullptr, 16) : std::stoul(text);
  }
  return values;
}

Values sizes_of(const std::string& preset) {
  const RtlSizes sizes = rtl_sizes(
      {preset == "banked" ? load_config("paper", {"pe.datapath=banked"}) : load_config(preset)});
  return {sizes.begin(), sizes.end()};
}

Outcome synthesize(std::vector<std::string> words, const char* script = "synthesize_rtl.py") {
  words.insert(words.begin(), {"python3", source_dir() / "scripts" / script});
  for (const char* size : {"CROSSBAR_ROWS=4", "CROSSBAR_COLS=4", "OU_HEIGHT=2", "OU_WIDTH=2",
                           "CUS=2", "PORTS=2", "INPUT_BITS=4"}) {
    words.insert(words.end(), {"--set", size});
  }
  return Process(words).wait();
}

TEST(Rtl, ItsPackageIsTheRegisterMap) {
  Values declared;
  for (const MapConstant& constant : register_constants()) {
    if (!constant.name.ends_with("_MASK")) declared[constant.name] = constant.value;
  }
  EXPECT_EQ(values_in("bf_regs.sv", "  localparam int "), declared);
}

TEST(Rtl, ItsSizesAreThoseOfThePresets) {
  const Values paper = values_in("bf.sv", "`define BITFOLD_");
  EXPECT_EQ(paper, sizes_of("paper"));
  for (const std::string preset : {"balanced", "banked", "bitfold", "dense", "isaac"}) {
    Values sizes = values_in("presets/" + preset + ".svh", "`define BITFOLD_");
    sizes.insert(paper.begin(), paper.end());
    EXPECT_EQ(sizes, sizes_of(preset)) << preset;
  }
}

TEST(Rtl, SynthesizesWithoutIndexHardware) {
  const Outcome outcome = synthesize({"isaac", "--set", "DAC_BITS=2", "--set", "READ_CYCLES=3"});
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, testing::AllOf(HasSubstr("column_router"), HasSubstr("unflip"),
                                          testing::Not(HasSubstr("output_decoder")),
                                          testing::Not(HasSubstr("record_header"))));
}

TEST(Rtl, SynthesizesWithoutALatch) {
  const Outcome outcome = synthesize({"bitfold", "--set", "HAS_SKIP_ZEROS=1", "--set", "FANOUT=3"});
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  // Two CUs of four sums, each of 32 bits and a flag.
  EXPECT_THAT(outcome.out, testing::ContainsRegex("output_registers +2 +[0-9,]+ +264\n"));
}

TEST(Rtl, TheBankedPeHasAnAreaAndADepthThatALongPathRaises) {
  const Scratch scratch;
  std::filesystem::copy(source_dir() / "hw/rtl", scratch.path(),
                        std::filesystem::copy_options::recursive);
  const auto measure = [&] {
    const Outcome outcome = synthesize(
        {"banked", "--json", "--rtl", scratch.path(), "--only", "input_register", "analog_path"},
        "time_rtl.py");
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return nlohmann::json::parse(outcome.out)["input_register"];
  };
  const nlohmann::json plain = measure();
  // Two CUs of two flip-flops, whose cell DFFPOSX1 has an area of 96.
  EXPECT_GE(plain["area_um2"], 2 * 2 * 96);
  EXPECT_GT(plain["depth_fo4"], 1);
  EXPECT_LT(plain["depth_fo4"], 8);

  std::string text = read_text(scratch / "input_register.sv");
  const std::string plain_load = "wordlines <= new_wordlines;";
  scratch.write(
      "input_register.sv",
      text.replace(text.find(plain_load), plain_load.size(),
                   "wordlines <= 16'({8{new_wordlines}} * {4{wordlines, height}}) % 251;"));
  EXPECT_GT(measure()["depth_fo4"], plain["depth_fo4"].get<double>() + 1);
}

TEST(Rtl, ALatchFailsSynthesis) {
  const Scratch scratch;
  std::filesystem::copy(source_dir() / "hw/rtl", scratch.path(),
                        std::filesystem::copy_options::recursive);
  std::string text = read_text(scratch / "input_register.sv");
  const std::string clocked = "always_ff @(posedge clk)";
  scratch.write("input_register.sv", text.replace(text.find(clocked), clocked.size(), "always @*"));
  const Outcome outcome =
      synthesize({"paper", "--rtl", scratch.path(), "--only", "input_register"});
  EXPECT_NE(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("dlatch"));
}

}  // namespace
}  // namespace bitfold::test

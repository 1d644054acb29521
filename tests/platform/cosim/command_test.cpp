#include <nlohmann/json.hpp>

#include "sw/data/npy.hpp"
#include "tests/hw/rtl/edited_rtl.hpp"
#include "tests/platform/chip/chip_harness.hpp"
#include "tests/support/process.hpp"

namespace bitfold::test {
namespace {

namespace fs = std::filesystem;

class CosimCommand : public testing::Test {
 protected:
  CosimCommand() {
    const Product product = random_product(load_config("paper", sizes_).arch, 20, 12, 4, true);
    save("weights.npy", {20, 12}, product.weights.values.data());
    save("inputs.npy", {4, 20}, product.inputs.data());
  }

  void save(const char* name, const Shape& shape, const void* values) const {
    scratch_.write(name, npy_header(DType::kInt8, shape) +
                             std::string(static_cast<const char*>(values), shape[0] * shape[1]));
  }

  std::vector<std::string> words(const std::string& command,
                                 const std::vector<std::string>& more) const {
    std::vector<std::string> all{command, "weights.npy", "--input", "inputs.npy", "--out", command};
    if (command == "cosim") all.insert(all.end(), {"--cache", BITFOLD_TEST_CACHE});
    for (const std::string& size : sizes_) all.insert(all.end(), {"--set", size});
    all.insert(all.end(), more.begin(), more.end());
    return all;
  }

  Outcome cosim(const std::vector<std::string>& more = {}) const {
    return run_bitfold(words("cosim", more), scratch_.path());
  }

  nlohmann::json report(const std::string& command = "cosim") const {
    return nlohmann::json::parse(read_text(scratch_ / command / "report.json"));
  }

  /// With the fault of that name switched on, in RTL that holds it beside others.
  Outcome cosim_with(const std::string& fault) const {
    std::vector<std::string> command = words("cosim", {"--rtl", "my rtl"});
    command.insert(command.begin(), {"env", "FAULT=" + fault, bitfold_program()});
    return Process(command, scratch_.path()).wait();
  }

  const Scratch scratch_;
  const EditedRtl rtl_{scratch_ / "my rtl"};
  const std::vector<std::string> sizes_{
      "crossbar.rows=15", "crossbar.cols=13",    "ou.height=3",     "ou.width=3",
      "weights.bits=3",   "pe.buffer_vectors=3", "placement=spread"};
};

TEST_F(CosimCommand, APeOfAMeshCanBeRtl) {
  const std::vector<std::string> mesh{"--set", "chip.topology=mesh", "--set", "mesh.cluster_pes=2"};
  ASSERT_EQ(run_bitfold(words("run", mesh), scratch_.path()).status, 0);
  std::vector<std::string> one_pe = mesh;
  one_pe.insert(one_pe.end(), {"--pe", "1"});
  const Outcome outcome = cosim(one_pe);
  ASSERT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  EXPECT_GT(report()["cosim"]["compared_cycles"], 0);
  EXPECT_EQ(report()["run"], report("run")["run"]);
}

TEST_F(CosimCommand, AnUnchangedCopyGivesWhatRunGives) {
  fs::copy(source_dir() / "hw/rtl", scratch_ / "my rtl", fs::copy_options::recursive);
  ASSERT_EQ(run_bitfold(words("run", {}), scratch_.path()).status, 0);
  for (const std::vector<std::string>& more :
       {std::vector<std::string>{"--rtl", "my rtl"}, {"--pe", "1"}}) {
    const Outcome outcome = cosim(more);
    ASSERT_EQ(outcome.status, 0) << outcome.out << outcome.err;
    EXPECT_THAT(outcome.out, HasSubstr("No divergence"));
    EXPECT_EQ(read_text(scratch_ / "cosim/outputs.npy"), read_text(scratch_ / "run/outputs.npy"));
    for (const char* key : {"cycles", "counters", "energy_pj"})
      EXPECT_EQ(report()["run"].at(key), report("run")["run"].at(key));
  }
  EXPECT_EQ(report()["cosim"]["rtl_pes"], nlohmann::json({1}));
  EXPECT_THAT(cosim().err, Not(HasSubstr("compiling")));
}

TEST(CosimExample, OneImageAgreesOnBothPresetsInBothDirections) {
  const Scratch scratch;
  for (const char* preset : {"paper", "bitfold"}) {
    for (const char* direction : {"direction=horizontal", "direction=vertical"}) {
      const Outcome outcome =
          run_bitfold({"cosim", source_dir() / "configs/example/lenet5.onnx", "--input",
                       kExampleImages, "--count", "1", "--arch", preset, "--set", direction,
                       "--cache", BITFOLD_TEST_CACHE, "--out", "out"},
                      scratch.path());
      EXPECT_EQ(outcome.status, 0) << preset << ", " << direction << outcome.err;
      EXPECT_THAT(outcome.out, HasSubstr("No divergence"));
    }
  }
}

TEST_F(CosimCommand, OneWrongLineIsReportedWithItsPlaceAndAWaveform) {
  rtl_.edit("shift_add.sv", "subtract ? -term : term", "term");
  const Outcome outcome = cosim({"--rtl", "my rtl"});
  ASSERT_EQ(outcome.status, 1) << outcome.err;
  const nlohmann::json found = report()["cosim"]["divergence"];
  EXPECT_EQ(found["block"], "shift_add");
  EXPECT_THAT(outcome.out, HasSubstr("changed   shift_add.sv\n"));
  EXPECT_EQ(found["plane"], 2);  // The sign plane: the first input bit is not a sign.
  EXPECT_EQ(found["input_bit"], 0);
  EXPECT_LT(found["expected"], 0);
  EXPECT_EQ(found["actual"], -found["expected"].get<int>());
  // Load, issue, and five stages; then one OU a cycle.
  EXPECT_EQ(found["clock_edge"], 7 + found["ou"].get<int>());
  EXPECT_THAT(outcome.out,
              AllOf(HasSubstr("cycle " + found["cycle"].dump()), HasSubstr("cu2.shift_add.terms_"),
                    HasSubstr("layer 0"), HasSubstr("plane 2, OU " + found["ou"].dump())));
  EXPECT_THAT(read_text(scratch_ / "cosim/divergence.gtkw"),
              AllOf(HasSubstr("[dumpfile] \"divergence.vcd\""),
                    HasSubstr("} cosim.rtl.cu2.shift_add.terms_")));
  EXPECT_THAT(read_text(scratch_ / "cosim/divergence.vcd"),
              AllOf(HasSubstr("$scope module model"), HasSubstr("$scope module rtl"),
                    HasSubstr("terms_0"), HasSubstr("end of trace")));
  EXPECT_FALSE(fs::exists(scratch_ / "cosim/outputs.npy"));
}

// One build holds all of these. ON is true in the one that the environment names.
const std::vector<Fault> kFaults{
    {"subtraction_lost", "shift_add.sv", "subtract ? -term", "subtract && !ON ? -term"},
    {"second_destination_dropped", "output_decoder.sv", "used = port < next_routes",
     "used = port < next_routes && !(ON && taken != 0)"},
    {"delta_off_by_one", "output_decoder.sv", "index) + value", "index) + value + ON"},
    {"row_gap_misread", "input_decoder.sv", "row + 1 +", "row + 1 + ON +"},
    {"row_table_misread", "macros/index_crossbar.sv", "cells[address+:", "cells[address+ON+:"},
    {"header_too_long", "record_header.sv", "record_bits = header_bits",
     "record_bits = ON + header_bits"},
    {"result_a_cycle_late", "sequencer.sv", "drain <= DRAIN_CYCLES", "drain <= DRAIN_CYCLES + ON"},
    {"job_never_ends", "sequencer.sv", "store && loaded", "store && !ON && loaded"},
    {"word_lines_stale", "input_register.sv", "if (load)", "if (load && !(ON && wordlines != 0))"},
    {"lane_a_stage_early", "step_pipeline.sv", "{lane_2, lane_1, lane}",
     "{lane_2, ON ? lane : lane_1, lane}"},
    {"dac_stuck", "macros/dacs.sv", "? held :", "? held | ON :"},
    {"row_open", "macros/crossbar.sv", "if (drive != 0)", "if (drive != 0 && !(ON && row == 1))"},
    {"adc_bit_lost", "macros/adcs.sv", "MAX_CODE : level", "MAX_CODE : level >> ON"},
    {"sums_not_cleared", "output_registers.sv", "|| go ?", "|| go && !ON ?"},
    {"counter_too_fast", "counters.sv", "64'(increment)", "64'(increment) + ON"},
    {"inputs_shifted", "macros/sram.sv",
     "content[address+:", "content[address+(ON && address != 0)+:"},
    {"last_column_lost", "macros/output_buffer.sv", "col < cols", "col + ON < cols"},
    {"no_interrupt", "controller.sv", "done && irq_enable", "done && irq_enable && !ON"},
    {"never_ready", "controller.sv", "pready = 1'b1", "pready = !ON"},
    {"sign_ignored", "controller.sv", "mode[bf_regs::MODE_SIGNED_SHIFT]", "!ON && mode[3]"},
    {"oscillation", "pe.sv", "  always @* begin",
     "wire ring = ON && go && !ring; always @(posedge ring) $c(\";\"); always @* begin"},
    {"finish_called", "sequencer.sv", "ISSUE: phase", "ISSUE: if (ON) $finish; else phase"},
    {"endless_loop", "pe.sv", "  logic unused_writes;",
     "always @(posedge clk) while (ON && go) $c(\"asm volatile(\\\"\\\");\"); logic "
     "unused_writes;"}};

TEST_F(CosimCommand, EachSeededFaultIsBlamedOnItsBlock) {
  rtl_.add_switched(kFaults);
  const Outcome sound = cosim_with("none");
  ASSERT_EQ(sound.status, 0) << sound.out << sound.err;
  for (const Fault& fault : kFaults) {
    const Outcome outcome = cosim_with(fault.name);
    EXPECT_EQ(outcome.status, 1) << fault.name << outcome.err;
    EXPECT_THAT(outcome.out, HasSubstr("in block " + Path(fault.file).stem().string() + " of"))
        << fault.name;
  }
}

TEST_F(CosimCommand, APeOfOtherBlocksIsComparedAtItsPins) {
  rtl_.edit("pe.sv", "sequencer sequencer (", "sequencer renamed (");
  EXPECT_TRUE(is_refusal(cosim({"--rtl", "my rtl"}), {"sequencer", "--pins-only"}));
  rtl_.edit("pe.sv", ".negative_plane(sign_mask[n]), .rows, .cols",
            ".negative_plane(1'b0), .rows, .cols(cols - 1)");
  const Outcome outcome = cosim({"--rtl", "my rtl", "--pins-only"});
  EXPECT_EQ(outcome.status, 1) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("pe.prdata"));
}

TEST_F(CosimCommand, RefusesWhatItCannotUse) {
  EXPECT_TRUE(is_refusal(cosim({"--rtl", "absent"}), {"absent", "not a folder"}));
  EXPECT_TRUE(is_refusal(cosim({"--rtl", "."}), {"named after a block", "shift_add.sv"}));
  EXPECT_TRUE(is_refusal(cosim({"--pe", "99"}), {"--pe 99", "numbered from 0"}));
  EXPECT_TRUE(is_refusal(cosim({"--set", "devices.variation=0.1"}), {"devices", "ideal"}));
  EXPECT_TRUE(is_refusal(cosim({"--set", "output.ports=300"}), {"output.ports", "256"}));
  EXPECT_TRUE(is_refusal(cosim({"--set", "ou.fanout=1024", "--set", "ou.width=13"}), {"16384"}));

  std::vector<std::string> bare = words("cosim", {});
  bare.insert(bare.begin(), {"env", "PATH=/nowhere", bitfold_program()});
  EXPECT_TRUE(is_refusal(Process(bare, scratch_.path()).wait(), {"verilator: not found on PATH"}));

  rtl_.edit("input_register.sv", "endmodule", "endmodule ?");
  EXPECT_TRUE(
      is_refusal(cosim({"--rtl", "my rtl"}), {"my rtl/input_register.sv:", "syntax error"}));
  scratch_.write("my rtl/input_register.v", "");
  EXPECT_TRUE(is_refusal(cosim({"--rtl", "my rtl"}), {"the same name"}));
  EXPECT_FALSE(fs::exists(scratch_ / "cosim"));
}

}  // namespace
}  // namespace bitfold::test

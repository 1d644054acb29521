#include "bitfold/simulator.hpp"
#include "tests/support/process.hpp"

namespace bitfold::test {
namespace {

/// The example LeNet-5 on real pictures. Each test holds one kind of gain of docs/balanced.md to
/// somewhat less than it is, so that none can be lost unseen.
class Gain : public testing::Test {
 protected:
  struct Figures {
    double energy_pj;
    double pe_cycles;
    double samples_per_s;
    double error;
  };

  Figures run(const std::string& arch, const std::vector<std::string>& settings) const {
    const Report report = simulate(model_, load_config(arch, settings), pictures_).report;
    const Report& run = report["run"];
    EXPECT_EQ(run["mismatches"], 0);
    return {run["total_energy_pj"], run["counters"]["busy_cycles"], run["samples_per_s"],
            run["float_error"]};
  }

  const std::string dense_ = source_dir() / "configs/sweeps/schemes/dense-balanced.yaml";
  const std::string bus_ = "chip.topology=bus";
  const Model model_ = import_model(source_dir() / "configs/example/lenet5.onnx");
  const Tensor pictures_ = open_samples(kExampleImages, model_.input_spec())->read(0, 32);
};

TEST_F(Gain, OpenToAnyDesign) {
  const Figures paper = run("paper", {"mapper=paper", "chip.topology=mesh", "chip.area_mm2=2"});
  const Figures dense = run(dense_, {"chip.area_mm2=2"});
  EXPECT_GT(paper.energy_pj / dense.energy_pj, 2.9);
  EXPECT_GT(dense.samples_per_s / paper.samples_per_s, 1.4);
}

TEST_F(Gain, FromFewerBits) {
  const Figures eight_bits = run(dense_, {bus_});
  const Figures few_bits = run(dense_, {bus_, "tolerance=0.1"});
  EXPECT_GT(eight_bits.energy_pj / few_bits.energy_pj, 3);
  EXPECT_LT(few_bits.error, 0.1);
}

TEST_F(Gain, FromReordering) {
  EXPECT_GT(run(dense_, {bus_}).energy_pj / run("balanced", {bus_}).energy_pj, 1.05);
}

TEST_F(Gain, FromEachObjective) {
  const auto under = [&](const std::string& objective) {
    return run("balanced", {bus_, "quantizer=minmax", "objective=" + objective});
  };
  const Figures ous = under("ous");
  EXPECT_GT(ous.energy_pj / under("energy").energy_pj, 1.18);
  EXPECT_GT(ous.pe_cycles / under("time").pe_cycles, 1.04);
  const Figures edp = under("edp");
  EXPECT_GT(ous.energy_pj * ous.pe_cycles / (edp.energy_pj * edp.pe_cycles), 1.1);
}

}  // namespace
}  // namespace bitfold::test

#include "hw/cost/cost_model.hpp"

#include "hw/spec/config/config_key.hpp"
#include "tests/support/test_support.hpp"

namespace bitfold::test {
namespace {

using Assignments = std::vector<std::string>;

Share part(const Breakdown& breakdown, std::string_view component) {
  for (const Share& share : breakdown) {
    if (share.component == component) return share;
  }
  throw std::out_of_range(std::string(component));
}

Breakdown spent(const Counters& counters, const Assignments& settings) {
  return energy_pj(counters, 0, load_config("paper", settings));
}

Breakdown one_pe(const std::string& preset, const Assignments& settings) {
  return area_um2({1, {{.index_cells = 1000}}}, load_config(preset, settings));
}

TEST(Energy, OfAConversionFollowsTheChosenScaling) {
  const auto conversion_pj = [](const Assignments& settings) {
    return total_of(spent({.adc_conversions = 1}, settings));
  };
  EXPECT_DOUBLE_EQ(conversion_pj({"adc.bits=6"}), 6.05 / 1.2 * 8);
  EXPECT_DOUBLE_EQ(conversion_pj({"adc.bits=6", "adc.scaling=linear"}), 6.05 / 1.2 * 2);
  EXPECT_DOUBLE_EQ(conversion_pj({"adc.bits=6", "adc.scaling=flat", "clock_ghz=2"}), 6.05 / 1.2);
}

TEST(Energy, TheSurveysAdcLiesAmongPublishedDesigns) {
  struct Span {
    int bits;
    double least_pj;
    double most_pj;
  };
  // At 4 bits FORMS's, and ISAAC's scaled down; at 10, ISAAC's scaled up, and one of MNSIM's.
  for (const Span& span : {Span{4, 0.226, 0.79}, Span{10, 2.2, 4.61}}) {
    const Breakdown energy = spent({.adc_conversions = 1},
                                   {"technology=survey", "adc.bits=" + std::to_string(span.bits)});
    EXPECT_GT(part(energy, "adc").amount, span.least_pj);
    EXPECT_LT(part(energy, "adc").amount, span.most_pj);
  }
}

TEST(Energy, OfAnAdditionDoesNotDependOnTheOusWidth) {
  for (const char* width : {"ou.width=4", "ou.width=8", "ou.width=32"})
    EXPECT_DOUBLE_EQ(total_of(spent({.shift_adds = 1}, {width})), 7.29 / 8 / 1.2) << width;
}

TEST(Energy, DacsAndCellsConductForTheWholeRead) {
  const Breakdown energy = spent({.ou_activations = 1, .dac_drives = 1},
                                 {"technology=isaac", "energy.wordline_cell_pj=0"});
  EXPECT_NEAR(part(energy, "dac").amount, 0.0039 * 100, 1e-9);
  EXPECT_NEAR(part(energy, "crossbar").amount, 7 * 8 * 0.00001831 * 100, 1e-9);
}

TEST(Energy, OfALineFollowsItsLength) {
  const auto line_pj = [](const Counters& counters, const std::string& size) {
    return part(spent(counters, {"technology=survey", size}), "crossbar").amount;
  };
  EXPECT_DOUBLE_EQ(line_pj({.dac_drives = 1}, "crossbar.cols=512"), 512 * 0.00042);
  EXPECT_DOUBLE_EQ(line_pj({.dac_drives = 1}, "crossbar.rows=512"), 128 * 0.00042);
  EXPECT_DOUBLE_EQ(line_pj({.adc_conversions = 1}, "crossbar.rows=32"), 32 * 0.000088);
}

TEST(Energy, OfAnSramGrowsWithItsCapacityUpToOneBank) {
  const Config config = load_config("paper", {"technology=survey"});
  const auto byte_pj = [&](uint64_t bytes) {
    return part(system_energy_pj({.bus_bytes = 1}, {.memory_bytes = bytes}, config), "memory")
        .amount;
  };
  // PUMA's memories of 256 B and 2 KiB take 0.16 and 0.57 pJ for two bytes.
  EXPECT_NEAR(byte_pj(2048) - byte_pj(256), (0.57 - 0.16) / 2, 0.03);
  EXPECT_GT(byte_pj(1 << 16), byte_pj(1 << 15));
  EXPECT_EQ(byte_pj(1 << 20), byte_pj(1 << 16));
}

TEST(Costs, ADesignWithoutIndexTablesPaysNothingForThem) {
  EXPECT_GT(part(one_pe("paper", {}), "index").amount, 0);
  for (const char* preset : {"dense", "isaac"}) {
    EXPECT_EQ(part(one_pe(preset, {}), "index").amount, 0);
    EXPECT_EQ(total_of(energy_pj({}, 100, load_config(preset))), 0);
  }
}

TEST(Costs, OnlyTermsWithAnAssumedFigureAreAssumed) {
  const Counters counters{.adc_conversions = 1, .mux_switches = 1};
  EXPECT_EQ(assumed_part_of(spent(counters, {})), 0);
  EXPECT_EQ(assumed_part_of(spent(counters, {"energy.mux_switch_pj=3"})), 3);
  // The paper states a 3-bit ADC alone.
  EXPECT_DOUBLE_EQ(assumed_part_of(spent(counters, {"adc.bits=4"})), 2 * 6.05 / 1.2);
  EXPECT_NEAR(part(spent(counters, {"technology=survey", "adc.bits=4"}), "adc").assumed, 0, 1e-6);
}

double logic_um2(const std::string& preset, Assignments settings) {
  const auto with_scale = [&](const char* scale) {
    settings.emplace_back(scale);
    return total_of(one_pe(preset, settings));
  };
  const double once = with_scale("area.logic_scale=1");
  return with_scale("area.logic_scale=2") - once;
}

TEST(Area, OfLogicIsWhatSynthesisGave) {
  // The totals of scripts/time_rtl.py, less the counters.
  EXPECT_NEAR(logic_um2("paper", {"pe.datapath=banked"}) / 4'472'700, 1, 0.02);
  EXPECT_NEAR(logic_um2("bitfold", {"pe.datapath=banked"}) / 8'823'900, 1, 0.02);
  EXPECT_NEAR(logic_um2("paper", {"crossbar.cols=32"}) / 26'883'900, 1, 0.02);
}

TEST(Area, GivesPortsBanksAndFanOutAPriceInTheSurvey) {
  const auto um2 = [](const char* preset, const char* datapath, const char* setting) {
    return total_of(one_pe(preset, {"technology=survey", datapath, setting}));
  };
  const char* banked = "pe.datapath=banked";
  const char* direct = "pe.datapath=direct";
  for (const char* datapath : {banked, direct}) {
    EXPECT_GT(um2("paper", datapath, "output.ports=8"),
              1.2 * um2("paper", datapath, "output.ports=4"));
    EXPECT_GT(um2("bitfold", datapath, "output.ports=4"), um2("paper", datapath, "output.ports=4"));
    EXPECT_GT(logic_um2("paper", {datapath}), logic_um2("dense", {datapath}));
  }
  EXPECT_GT(um2("paper", banked, "inputs.ports=4"), um2("paper", banked, "inputs.ports=2"));
  EXPECT_GT(um2("paper", direct, "seed=0"), 4 * um2("paper", banked, "seed=0"));
}

TEST(Costs, FollowThePublishedRuleToAnotherNode) {
  const Counters counters{.adc_conversions = 1, .shift_adds = 1};
  const Assignments stated{"technology=survey"};
  const auto at = [](int nm) {
    return Assignments{"technology=survey", "technology.scale_to_nm=" + std::to_string(nm)};
  };
  const auto polynomial = [](double a, double b, double c) { return a * 0.64 + b * 0.8 + c; };
  EXPECT_NEAR(total_of(spent(counters, at(65))) / total_of(spent(counters, stated)),
              polynomial(3.755, -4.398, 1.975) / polynomial(0.9559, -0.7823, 0.471), 1e-3);
  EXPECT_NEAR(total_of(one_pe("paper", at(65))) / total_of(one_pe("paper", stated)), 3.3, 1e-9);
  for (const int nm : {7, 19, 20, 28, 32, 129}) {
    EXPECT_LT(total_of(spent(counters, at(nm))), total_of(spent(counters, at(nm + 1))));
    EXPECT_LT(total_of(one_pe("paper", at(nm))), total_of(one_pe("paper", at(nm + 1))));
  }
  const Breakdown scaled = spent(counters, at(65));
  EXPECT_EQ(part(scaled, "adc").assumed, part(scaled, "adc").amount);
  EXPECT_EQ(part(scaled, "shift_add").assumed, 0);
  EXPECT_EQ(assumed_part_of(spent(counters, at(32))), assumed_part_of(spent(counters, stated)));
}

TEST(Area, BanksHoldTheResultsOfFlippedColumnsWhole) {
  const auto buffer_um2 = [](const std::vector<std::string>& settings) {
    const Breakdown area = area_um2({.pes = 1}, load_config("balanced", settings));
    return std::ranges::find(area, "buffer", &Share::component)->amount;
  };
  EXPECT_EQ(buffer_um2({"adc.bits=2"}), buffer_um2({"adc.bits=3", "crossbar.flip_columns=false"}));
  EXPECT_GT(buffer_um2({"adc.bits=2"}), buffer_um2({"adc.bits=2", "crossbar.flip_columns=false"}));
}

TEST(Energy, DependsOnNoKeyAcrossWhichAnObjectiveSharesItsImage) {
  const Config config = load_config("paper", {"technology=survey", "objective=energy"});
  Counters counters;
  for (const CounterInfo& counter : kCounters) counters.*counter.field = 1;
  int tried = 0;
  for (const ConfigKey& key : config_keys()) {
    if (shapes_the_image(key, config)) continue;
    for (const char* value : {"true", "0.25", "3"}) {
      Config other = config;
      try {
        key.set(other, value);
      } catch (const InputError&) {
        continue;
      }
      ++tried;
      EXPECT_EQ(total_of(energy_pj(counters, 0, other)), total_of(energy_pj(counters, 0, config)))
          << key.name;
    }
  }
  EXPECT_GT(tried, 30);
}

}  // namespace
}  // namespace bitfold::test

#include "tools/export/export.hpp"

#include "bitfold/common/error.hpp"
#include "bitfold/compiler/driver.hpp"
#include "common/arithmetic.hpp"
#include "common/files.hpp"
#include "common/workers.hpp"
#include "hw/spec/bus_transfer.hpp"
#include "hw/spec/config/config_key.hpp"
#include "platform/chip/simulation.hpp"
#include "platform/rtl/rtl_design.hpp"
#include "platform/rtl/sources.hpp"
#include "tools/export/module_prefix.hpp"
#include "tools/export/recorder.hpp"
#include "tools/export/register_header.hpp"

namespace bitfold {
namespace {

constexpr uint64_t kMaxLibraryBytes = 1 << 30;

std::string image_name(uint32_t pe, int region) {
  if (region == AddressMap::kSegments) return fmt::format("pe{}_segments.hex", pe);
  constexpr std::array kParts{"cells", "row_table", "output_table"};
  const int part = region - AddressMap::kFirstOfCus;
  return fmt::format("pe{}_cu{}_{}.hex", pe, part / AddressMap::kRegionsPerCu,
                     kParts[part % AddressMap::kRegionsPerCu]);
}

std::string write_vectors(const Recorder& recorder, RtlSizes sizes, const OutputFolder& out) {
  PeRecording all;
  size_t memory_words = 1;
  for (const auto& [pe, recording] : recorder.recordings()) {
    all.command(BenchCommand::kReset, pe, 0);
    for (const auto& [region, memory] : recording.memories) {
      out.write(image_name(pe, region), hex_words(memory));
      all.command(BenchCommand::kLoad, region, ceil_div(memory.size(), 4));
      memory_words = std::max(memory_words, ceil_div(memory.size(), 4));
    }
    all.stimulus += recording.stimulus;
    all.stimulus_words += recording.stimulus_words;
    all.expected += recording.expected;
    all.expected_words += recording.expected_words;
    all.jobs += recording.jobs;
    all.busy_cycles += recording.busy_cycles;
  }
  all.command(BenchCommand::kEnd, 0, 0);
  out.write("stimulus.hex", all.stimulus);
  out.write("expected.hex", all.expected);
  sizes.emplace_back("MEMORY_WORDS", memory_words);
  sizes.emplace_back("STIMULUS_WORDS", all.stimulus_words);
  sizes.emplace_back("EXPECTED_WORDS", all.expected_words);
  out.write("sizes.svh", sizes_text(sizes));
  return fmt::format("PEs: {}, jobs: {}, cycles of work: {}, expected values: {}",
                     recorder.recordings().size(), all.jobs, all.busy_cycles, all.expected_words);
}

std::string architecture_yaml(const Config& config) {
  std::string text = config.arch.index_tables ? "" : "mapper: dense\n";
  for (const auto& keys : {architecture_keys(), timing_keys()}) {
    for (const ConfigKey& key : keys)
      text += fmt::format("{}: {}\n", key.name, to_text(key.get(config)));
  }
  return text;
}

void write_sources(const Config& config, const ExportOptions& options, const OutputFolder& out) {
  std::vector<Path> bench = rtl_files(options.rtl, config.arch.datapath);
  bench.push_back(options.rtl / "bench/testbench.sv");
  const std::vector<Path> wrapper = cosim::axi_files(options.rtl);
  std::vector<Path> all = bench;
  all.insert(all.end(), wrapper.begin(), wrapper.end());
  std::string readme = read_source(options.rtl / "bench/README.md");
  if (!options.dpi_library.empty()) {
    for (const char* name : {"bitfold_dpi.sv", "scoreboard.sv", "dpi_example.sv"})
      all.push_back(options.rtl / "dpi" / name);
    readme += read_source(options.rtl / "dpi/README.md");
    out.write("bitfold_dpi.h", read_source(options.rtl / "dpi/bitfold_dpi.h"));
    out.write(options.dpi_library.filename(), read_file(options.dpi_library, kMaxLibraryBytes));
    out.write("arch.yaml", architecture_yaml(config));
  }
  std::vector<std::string> texts(all.size());
  std::ranges::transform(all, texts.begin(), read_source);
  const ModulePrefix prefix(options.prefix, texts);
  for (size_t i = 0; i < all.size(); ++i)
    out.write(prefix.in_file_name(all[i].filename()), prefix.in_source(texts[i]));
  const auto list = [&](const std::vector<Path>& files) {
    std::string text;
    for (const Path& file : files) text += prefix.in_file_name(file.filename()) + "\n";
    return text;
  };
  out.write("files.f", "sizes.svh\n" + list(bench));
  out.write("axi4_lite.f", list(wrapper));
  out.write("README.md", prefix.in_readme(readme));
  out.write("bitfold_regs.h", register_header(config.arch));
}

/// Macros that tell the test bench and the scoreboard how to compare.
void add_comparison(const ExportOptions& options, RtlSizes& sizes) {
  static_assert(kCounters.size() < 32, "TIME_COUNTERS is an int");
  int time_counters = 0;
  for (size_t n = 0; n < kCounters.size(); ++n) time_counters |= counts_time(kCounters[n]) << n;
  sizes.emplace_back("TIME_COUNTERS", time_counters);
  sizes.emplace_back("COMPARE_TRANSACTIONS", options.compare == CompareMode::kTransaction);
  sizes.emplace_back("TIMEOUT_CYCLES", options.timeout_cycles);
}

void run_samples(const Program& program, const Dataset& dataset, size_t samples, Bus& bus) {
  Driver driver(program.image, bus);
  for (size_t first = 0, count = 0; first < samples; first += count) {
    count = std::min(program.samples_per_pass(), samples - first);
    driver.set_first_sample(first, count);
    program.network.run_all(dataset.samples->read_inputs(first, count), driver);
  }
}

}  // namespace

std::string export_test_bench(const Program& program, const Dataset& dataset,
                              const ExportOptions& options, const OutputFolder& out) {
  const Image& image = program.image;
  RtlSizes sizes = rtl_sizes(image);
  add_comparison(options, sizes);
  const std::vector<uint32_t> pes = chosen_pes(image, options.pes);
  if (pes.empty()) throw InputError("{}: nothing in it runs on a PE", image.source);
  write_sources(image.config, options, out);
  const Worker record = [&](int, const AdvanceProgress&) {
    std::string summary;
    simulate_chip(image.config, image.pe_count, {}, [&](Processor& host) {
      Recorder recorder(host, image.config.arch, pes, options.max_jobs);
      run_samples(program, dataset, options.samples, recorder);
      summary = write_vectors(recorder, sizes, out);
    });
    return summary;
  };
  return run_workers(1, record).front();
}

}  // namespace bitfold

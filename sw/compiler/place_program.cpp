#include "sw/compiler/place_program.hpp"

#include <cmath>

#include "hw/spec/mesh_grid.hpp"
#include "sw/emit/mapping_size.hpp"
#include "sw/emit/placement.hpp"
#include "sw/schedule/schedule.hpp"

namespace bitfold {
namespace {

constexpr int kMostPes = 1 << 20;

class Placer {
 public:
  Placer(Program& program, Samples* calibration) : program_(program), image_(program.image) {
    if (image_.config.mesh.enabled())
      profile_.emplace(profile_network(program.network, program.samples_per_pass(), calibration));
  }

  void place() {
    image_.schedule = nullptr;
    if (profile_) return schedule_mesh(image_, *profile_);
    std::vector<uint64_t> vectors;
    for (const Layer& layer : program_.network.layers())
      vectors.push_back(layer.vectors_per_sample * program_.samples_per_pass());
    place_segments(image_, vectors);
  }

  /// The area is nearly in proportion to the PEs, so interpolation needs few placements.
  void fill_area(double most_mm2) {
    int fits = static_cast<int>(std::max(fewest_pes(image_), 1U));
    double fits_mm2 = area_with(fits);
    if (fits_mm2 > most_mm2) throw AreaShortage(image_.source, fits_mm2, most_mm2);
    int too_many = kMostPes + 1;
    double too_many_mm2 = 0;
    for (int tries = 0; too_many - fits > 1; ++tries) {
      const double each_mm2 =
          too_many > kMostPes ? fits_mm2 / fits : (too_many_mm2 - fits_mm2) / (too_many - fits);
      double guess = fits + (most_mm2 - fits_mm2) / each_mm2;
      if (tries % 3 == 2) guess = too_many > kMostPes ? 2 * guess - fits : (fits + too_many) / 2.0;
      const auto pes = static_cast<int>(std::clamp<double>(guess, fits + 1, too_many - 1));
      const double mm2 = area_with(pes);
      (mm2 <= most_mm2 ? fits : too_many) = pes;
      (mm2 <= most_mm2 ? fits_mm2 : too_many_mm2) = mm2;
    }
    if (image_.config.arch.chip_pe_budget != fits) area_with(fits);
  }

 private:
  double area_with(int pes) {
    image_.config.arch.chip_pe_budget = pes;
    place();
    return chip_area_um2(whole_chip(program_), image_.config) / 1e6;
  }

  Program& program_;
  Image& image_;
  std::optional<Profile> profile_;
};

}  // namespace

AreaShortage::AreaShortage(const std::string& source, double least_mm2, double given_mm2)
    : InputError(
          "{}: needs {:.4g} mm2 without any copies, but chip.area_mm2 is {}: {:.4g} mm2 too little",
          source, least_mm2, given_mm2, least_mm2 - given_mm2),
      needed_mm2(least_mm2) {}

bool placement_follows_hardware(const Config& config) {
  return config.mesh.enabled() || config.mesh.area_mm2 > 0;
}

Config least_chip(Config config) {
  config.arch.chip_pes = config.arch.chip_pe_budget = 0;
  config.mesh = {};
  return config;
}

void place_program(Program& program, const Config& config, Samples* calibration) {
  program.image.config = config;
  Placer placer(program, calibration);
  config.mesh.area_mm2 > 0 ? placer.fill_area(config.mesh.area_mm2) : placer.place();
  require_chip_holds(program.image);
}

ChipContent whole_chip(const Program& program) {
  const Image& image = program.image;
  ChipContent chip = chip_content(image);
  if (image.schedule) {
    chip.memory_bytes =
        cluster_sram_bytes(image) * MeshGrid(image.config, image.pe_count).clusters();
    return chip;
  }
  uint64_t largest = 0;
  for (const Layer& layer : program.network.layers()) {
    largest = std::max<uint64_t>(
        {largest, layer.weights.rows(), layer.vectors_per_sample * layer.weights.cols});
  }
  // A layer reads one tensor of bytes and writes another, and one job at a time is staged.
  chip.memory_bytes = 2 * largest + static_cast<uint64_t>(pe_buffer_bytes(image.config.arch));
  return chip;
}

}  // namespace bitfold

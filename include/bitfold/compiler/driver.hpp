#pragma once

#include <map>
#include <vector>

#include "bitfold/compiler/bus.hpp"
#include "bitfold/compiler/image.hpp"
#include "bitfold/spec/counters.hpp"

namespace bitfold {

/// What one layer has cost so far.
struct LayerActivity {
  Counters counters;            ///< Summed over its PEs.
  uint64_t cycles = 0;          ///< From its first bus write to its last, with the PEs in parallel.
  uint64_t compute_cycles = 0;  ///< Of the PE that computed longest.
  uint64_t bus_cycles = 0;
  uint64_t bus_bytes = 0;
  uint64_t partial_sums = 0;  ///< Additions by the host, those that take away offsets included.
  /// With `devices.read_volts`, the bit lines' currents in all activations, in 1/1024 of a step.
  uint64_t cell_current = 0;

  bool operator==(const LayerActivity&) const = default;
};

/// Runs an image's products on the PEs. All PEs of a layer work at once; each gets its next job
/// when its interrupt is served, and the host adds their partial sums.
class Driver : public ProductEngine {
 public:
  /// Programs every PE, where PE n answers at `pe_base(map, n)`. `image` and `bus` must outlive the
  /// driver. Throws an InputError if the image's parts do not fit one another.
  Driver(const Image& image, Bus& bus);

  /// Numbers the vectors that follow, so that a sample meets the same read noise however the
  /// samples are shared out. The next products are those of `samples` samples, 1 or more.
  void set_first_sample(uint64_t sample, uint64_t samples);

  /// Throws an InputError, before any access to the bus, if the image has no such layer, if
  /// `inputs` or `sums` is too short for `inputs.count` vectors, or if an input does not fit
  /// `inputs.bits`.
  void multiply(size_t layer, const InputVectors& inputs, std::span<int32_t> sums) override;

  /// By layer.
  const std::vector<LayerActivity>& activity() const { return activity_; }

  /// By PE, as they were after its last product.
  const std::vector<Counters>& pe_counters() const { return pe_counters_; }

 private:
  struct TableEntry {
    uint32_t number;
    const Tile* tile;
    bool rows_are_run;
    bool cols_are_run;
    uint32_t offset;
  };

  /// One segment times a chunk of the vectors.
  struct Job {
    const TableEntry* entry;
    size_t first_vector;
    size_t vectors;
    uint32_t buffer;
  };

  /// A PE's part in a layer: for each chunk of its copy's vectors, a job for each of its segments.
  struct PeWork {
    uint32_t copy = 0;
    std::vector<TableEntry> entries;
    size_t first_vector = 0;
    size_t end_vector = 0;
    size_t jobs = 0;
    size_t running = 0;  // The number of that job; `jobs` once all are done.
  };

  /// What `multiply` was given.
  struct Product {
    const LayerImage& layer;
    const InputVectors& inputs;
    std::span<int32_t> sums;
    uint32_t first_tag;
  };

  void check_product(size_t layer, const InputVectors& inputs, size_t sums) const;
  Job job_of(const PeWork& work, size_t number) const;
  std::span<uint8_t> staging_memory(size_t bytes) const;
  uint64_t buffer_address(uint32_t pe, AddressMap::Region region, const Job& job) const;

  /// The tag of a product's first vector.
  uint32_t next_tag(size_t layer, size_t vectors);
  void load_job(uint32_t pe, const Job& job, const Product& product);
  void start_job(uint32_t pe, const Job& job, const Product& product);

  /// These return how many additions they made.
  size_t serve_interrupt(uint32_t pe, PeWork& work, const Product& product);
  size_t collect_job(uint32_t pe, const Job& job, const Product& product);
  static size_t subtract_offset(const Job& job, const Product& product);
  void account(size_t layer, const Bus::Traffic& before);

  const Image& image_;
  const AddressMap map_;
  Bus& bus_;
  uint64_t first_sample_ = 0;
  uint64_t samples_ = 1;
  std::vector<uint32_t> products_;                // By layer, since set_first_sample.
  std::vector<std::map<uint32_t, PeWork>> work_;  // By layer, then by PE.
  std::vector<LayerActivity> activity_;
  std::vector<Counters> pe_counters_;
  std::vector<uint64_t> pe_cell_currents_;
};

}  // namespace bitfold

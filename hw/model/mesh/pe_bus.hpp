#pragma once

#include <optional>
#include <span>
#include <tlm>

#include "bitfold/model.hpp"
#include "hw/model/mesh/timebase.hpp"
#include "hw/spec/mesh_activity.hpp"

namespace bitfold::model {

/// What a layer has made the PEs and their buses do.
struct LayerTally {
  Counters counters;
  uint64_t bus_cycles = 0;
  uint64_t bus_bytes = 0;
  uint64_t partial_sums = 0;
  uint64_t cell_current = 0;
  uint64_t longest_compute_cycles = 0;  ///< Of any one PE.
};

/// Whoever has a segment in a PE, and jobs for it.
class JobOwner {
 public:
  struct Job {
    JobOwner* owner;
    void* chunk;       ///< The owner's own.
    uint32_t segment;  ///< Likewise.
    Rank rank;
    uint32_t entry;
    uint32_t vectors;
    uint32_t tag;
    bool is_signed;
    uint32_t input_bytes;
    uint32_t output_bytes;
  };

  const uint32_t layer;
  LayerTally& tally;
  const Stopwatch& blocked;  ///< Runs while the layer's results have nowhere to go.

  virtual void fill_inputs(const Job& job, std::span<uint8_t> inputs) = 0;
  virtual void take_sums(const Job& job, std::span<const uint32_t> sums) = 0;

  JobOwner(uint32_t number, LayerTally& layer_tally, const Stopwatch& blocked_time)
      : layer(number), tally(layer_tally), blocked(blocked_time) {}
  virtual ~JobOwner() = default;
};

/// A cluster's bus to its PEs, and the engine that runs their jobs through the same registers as a
/// host does. A transfer takes one cycle, and one for every `bus.bytes_per_cycle`.
class PeBus : public sc_core::sc_module, public Probed, tlm::tlm_bw_transport_if<> {
 public:
  SC_HAS_PROCESS(PeBus);
  /// For `count` PEs from number `first_pe`. Jobs are added to `timeline`, unless that is null.
  PeBus(const sc_core::sc_module_name& name, const Config& config, uint32_t first_pe,
        uint32_t count, std::vector<Span>* timeline);

  void bind(uint32_t pe, PePins& pins);
  void add_owner(uint32_t pe, const JobOwner& owner);

  /// An access that takes no time and is not counted, to program a PE. It throws if it fails.
  void access(uint32_t pe, tlm::tlm_command command, uint64_t address, std::span<uint8_t> data);

  void submit(uint32_t pe, const JobOwner::Job& job);

  uint64_t busy_cycles() const { return busy_cycles_; }
  uint64_t bytes() const { return bytes_; }
  PeTime time_of(uint32_t pe) const { return slots_[pe - first_pe_]->time; }
  std::vector<Probe> probes() const override;

 private:
  struct Queued {
    JobOwner::Job job;
    uint64_t cycle;       // From which it is seen, or in which it started.
    uint32_t buffer = 0;  // The half of the PE's buffers.
  };
  struct Account {
    const JobOwner* owner;
    uint64_t blocked_before = 0;  // The owner's blocked cycles when the PE's last job ended.
    uint64_t compute_cycles = 0;
  };
  struct Slot {
    explicit Slot(uint32_t number);

    const uint32_t pe;
    tlm::tlm_initiator_socket<> socket;
    sc_core::sc_signal<bool> irq;
    std::vector<Queued> waiting;
    std::optional<Queued> loaded;
    std::optional<Queued> running;
    uint64_t done_cycle = kNever;
    uint32_t next_buffer = 0;
    uint64_t last_pass = 0;
    uint32_t last_layer = 0;
    Counters counters;
    uint64_t cell_current = 0;
    PeTime time;
    std::vector<Account> accounts;

    Account& account_of(const JobOwner* owner) {
      return *std::ranges::find(accounts, owner, &Account::owner);
    }
  };

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override;
  void invalidate_direct_mem_ptr(sc_dt::uint64 /*first*/, sc_dt::uint64 /*last*/) override {}

  void note_interrupt(Slot& slot);
  void serve();
  void update_due_cycle(const Slot& slot);
  void load(Slot& slot);
  void start(Slot& slot);
  void finish(Slot& slot);
  void peek(Slot& slot, uint64_t address, std::span<uint8_t> data);
  void count_job(Slot& slot, const Queued& queued);
  void transfer(const Slot& slot, LayerTally& tally, tlm::tlm_command command, uint64_t address,
                std::span<uint8_t> data);
  uint64_t buffer_address(AddressMap::Region region, uint32_t half) const;

  const Architecture arch_;
  const AddressMap map_;
  const Timebase time_;
  const bool meters_current_;
  const uint32_t first_pe_;
  std::vector<Span>* timeline_;
  std::vector<std::unique_ptr<Slot>> slots_;
  std::vector<uint64_t> due_cycles_;  // From which each slot needs the bus.
  sc_core::sc_event wake_;
  bool sleeps_ = false;
  tlm::tlm_generic_payload payload_;
  std::vector<uint8_t> inputs_;
  std::vector<uint32_t> sums_;
  const Slot* addressed_ = nullptr;
  uint64_t busy_cycles_ = 0;
  uint64_t bytes_ = 0;
};

}  // namespace bitfold::model

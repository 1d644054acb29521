#pragma once

#include "hw/model/cycle/banked/gatherer.hpp"
#include "hw/spec/input_slices.hpp"

namespace bitfold::model {

/// A CU's three stages: one reads an OU's header, one activates the OU before it, and one routes
/// the OU before that. They pass their OUs on all at once, at the end of a turn.
class Stages : public BankedPart {
 public:
  Out<Wordlines> steps{"steps"};

  Stages(const sc_core::sc_module_name& name, PeState& state, const Job& job,
         const PlaneTables& tables, int cu)
      : BankedPart(name, state, job, tables), timing_(state.timing), cu_(cu) {}

  void start();
  void clear() { steps->write(step_ = {}); }

  /// Vectors below `may_route` have a free set of banks. Returns whether it takes a group.
  bool tick(const Gatherer& gatherer, uint32_t may_route);

  /// Whether the codes of a turn are complete with this cycle's.
  bool ou_ends() const { return now_.advanced.out(); }
  const Beat& beat() const { return now_.beats.out(); }

  /// Vectors that have reached the banks.
  uint32_t routed() const { return now_.routed; }

  std::vector<Probe> probes() const override;

 private:
  /// An OU, a skipped group, or nothing.
  struct Work {
    bool valid = false;
    bool last = false;
    uint32_t vector = 0;
    uint32_t ou = 0;
    uint32_t ous_left = 0;  // In its group, after it.
    uint32_t slices = 0;    // None: skipped.
    std::vector<uint8_t> inputs;
  };

  /// Each does its work of a cycle, and says whether it could end the turn with it.
  bool read_header();
  bool activate();
  bool route();

  void advance(const GroupAtWork* next_group);
  void begin_routing(const Work& work);

  struct Registers {
    Work at_header;
    Work activated;
    int age = banked::kShortestTurn;  // Of the turn, which stops counting there.
    uint32_t slices_left = 0;
    uint32_t waits_left = 0;

    std::vector<Route> routes;
    size_t next_route = 0;
    uint32_t routed_vector = 0;
    bool ends_vector = false;

    Delay<bool, banked::kCodeLatency> advanced;
    Delay<Beat, banked::kRouteLatency> beats;
    Delay<bool, banked::kRoutedLatency - 1> vector_ended;
    uint32_t routed = 0;
  };

  const PeTiming& timing_;
  const int cu_;
  InputSlices slices_{arch_, false};
  Registers now_;
  Wordlines step_;
};

}  // namespace bitfold::model

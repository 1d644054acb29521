#pragma once

#include <sys/types.h>

#include "bitfold/model/pe_setup.hpp"
#include "bitfold/spec/config.hpp"
#include "hw/spec/bus_transfer.hpp"

namespace bitfold::cosim {

/// A GoldenPe for callers that know nothing of SystemC. That elaborates once a process, so each PE
/// is forked into its own. Every call throws a std::runtime_error if that process has ended.
class PeProcess {
 public:
  /// It has the device errors of PE `number` of the chip.
  explicit PeProcess(const Config& config, uint32_t number = 0);
  ~PeProcess();
  PeProcess(const PeProcess&) = delete;
  PeProcess& operator=(const PeProcess&) = delete;

  /// It takes no time.
  BusAnswer transfer(const BusTransfer& transfer);
  /// What the model expects where another PE answered `actual`; see TransactionJudge.
  BusAnswer judge(const BusTransfer& transfer, const BusAnswer& actual);

  void step(uint64_t cycles);
  /// Steps until no job runs, but `most_cycles` at most.
  void finish_job(uint64_t most_cycles = UINT64_MAX);
  void reset();

  struct State {
    uint64_t cycle = 0;
    bool busy = false;
    bool irq = false;
  };
  const State& state() const { return state_; }

 private:
  struct Message;
  BusAnswer exchange(Message message);
  [[noreturn]] static void serve(const Config& config, const model::PeSetup& setup, int socket);

  pid_t owner_;
  pid_t pid_ = -1;
  int socket_ = -1;
  State state_;
};

}  // namespace bitfold::cosim

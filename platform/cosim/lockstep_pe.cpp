#include "platform/cosim/lockstep_pe.hpp"

#include <cstring>

#include "platform/trace/tracer.hpp"

namespace bitfold::cosim {
namespace {

model::PeSetup at_level_for(model::PeSetup setup, CompareMode compare) {
  setup.level = compare == CompareMode::kCycle ? model::Level::kCycle : model::Level::kTlm;
  return setup;
}

std::unique_ptr<Checker> make_checker(const PeSides& sides) {
  return sides.lockstep.check.compare == CompareMode::kCycle ? make_cycle_checker(sides)
                                                             : make_transaction_checker(sides);
}

}  // namespace

LockstepPe::LockstepPe(const sc_core::sc_module_name& name, uint32_t number,
                       const model::PeSetup& setup, const Lockstep& lockstep, uint32_t power_up,
                       Lead lead)
    : GoldenPe(name, at_level_for(setup, lockstep.check.compare), lockstep.extensions),
      lead_(lead),
      rtl_(lockstep.create, power_up,
           [this](const std::string& block, const std::string& cause) {
             referee_.stop(block, cause);
           }),
      referee_(lockstep, number, setup.arch, rtl_.seen()),
      checker_(make_checker(
          {lockstep, *this, rtl_, referee_,
           lead == Lead::kProgram ? std::optional<uint64_t>(power_up) : std::nullopt})) {
  if (lead == Lead::kChip) {
    SC_THREAD(follow_jobs);
  }
}

void LockstepPe::start_of_simulation() {
  const auto add_probes = [&](const sc_object& root, const std::string& prefix) {
    for (model::Probe& found : collect_probes(root, [](const std::string&) { return true; }))
      probes_[prefix + found.name.substr(std::strlen(root.name()) + 1)] = std::move(found.read);
  };
  add_probes(model(), "");
  add_probes(*sc_core::sc_find_object("chip.host"), "host.");
  // On a mesh, each PE is at a sample and a layer of its own, which its cluster knows.
  const std::string own = std::string(".") + basename() + "_";
  for (const sc_object* sibling : get_parent_object()->get_child_objects()) {
    if (!std::string_view(sibling->basename()).starts_with("cluster")) continue;
    const auto is_own = [&](const std::string& name) {
      return name.find(own) != std::string::npos;
    };
    for (model::Probe& found : collect_probes(*sibling, is_own))
      probes_["host." + found.name.substr(found.name.find(own) + own.size())] =
          std::move(found.read);
  }
  if (lead_ == Lead::kProgram) probes_["host.cycle"] = [this] { return rtl_.edges(); };
  referee_.bind(*this);
  checker_->power_up();
}

std::function<uint64_t()> LockstepPe::probe(const std::string& name) const {
  return probes_.at(name);
}

uint32_t LockstepPe::bits(int region, uint64_t address) {
  if (address / 8 >= map().region_bytes()) return 0;
  uint64_t window = 0;
  peek(map().base(region) + address / 8,
       {reinterpret_cast<uint8_t*>(&window), address % 8 == 0 ? 4U : 5U});
  return static_cast<uint32_t>(window >> (address % 8));
}

const uint32_t* LockstepPe::observed(const std::string& path) const {
  return rtl_.seen() + referee_.index_of(path);
}

// Transfers take no simulated time, so a chip keeps the timing that it has without RTL. Only when
// cycles are compared and a job is running does each edge of a transfer take its cycle.
void LockstepPe::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  if (delay != sc_core::SC_ZERO_TIME) wait(std::exchange(delay, sc_core::SC_ZERO_TIME));
  clock_.lock();
  payload.set_response_status(transfer_words(payload) ? tlm::TLM_OK_RESPONSE
                                                      : tlm::TLM_GENERIC_ERROR_RESPONSE);
  clock_.unlock();
  if (busy()) job_started_.notify();
}

bool LockstepPe::transfer_words(tlm::tlm_generic_payload& payload) {
  const uint64_t first = payload.get_address();
  const uint64_t end = first + payload.get_data_length();
  for (uint64_t at = first; at < end; at = at / 4 * 4 + 4) {
    const uint64_t count = std::min(end, at / 4 * 4 + 4) - at;
    uint8_t* bytes = payload.get_data_ptr() + (at - first);
    BusTransfer word = BusTransfer::reading(at / 4 * 4);
    if (payload.is_write()) {
      word = BusTransfer::writing(word.address, 0, ((1U << count) - 1) << (at % 4));
      std::memcpy(reinterpret_cast<uint8_t*>(&word.data) + at % 4, bytes, count);
    }
    const BusAnswer answer = checker_->transfer(word);
    if (answer.refused) return false;
    if (payload.is_read())
      std::memcpy(bytes, reinterpret_cast<const uint8_t*>(&answer.data) + at % 4, count);
  }
  return true;
}

void LockstepPe::follow_jobs() {
  while (true) {
    wait(job_started_);
    while (busy()) {
      clock_.lock();
      if (busy()) checker_->follow_model();
      if (!busy()) read_registers();
      clock_.unlock();
      wait(sc_core::SC_ZERO_TIME);  // A transfer that is waiting goes first.
    }
  }
}

// The driver reads few registers, and the counters only through the debug port.
void LockstepPe::read_registers() {
  for (const reg::Register* known : reg::kRegisters) {
    if (known->access != reg::Access::kWriteOnly)
      checker_->transfer(BusTransfer::reading(known->offset));
  }
  for (uint32_t at = 0; at < sizeof(Counters); at += 4)
    checker_->transfer(BusTransfer::reading(reg::kCountersOffset + at));
}

}  // namespace bitfold::cosim

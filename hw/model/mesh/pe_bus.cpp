#include "hw/model/mesh/pe_bus.hpp"

#include <fmt/core.h>
#include <sysc/kernel/sc_spawn.h>

#include "common/arithmetic.hpp"
#include "hw/model/payload_setup.hpp"
#include "hw/spec/cell_figures.hpp"

namespace bitfold::model {
namespace {

template <class Words>
std::span<uint8_t> bytes_in(Words& words) {
  return {reinterpret_cast<uint8_t*>(&words), sizeof words};
}

}  // namespace

PeBus::Slot::Slot(uint32_t number)
    : pe(number),
      socket(fmt::format("pe{}_socket", number).c_str()),
      irq(fmt::format("pe{}_irq", number).c_str()) {}

PeBus::PeBus(const sc_core::sc_module_name& name, const Config& config, uint32_t first_pe,
             uint32_t count, std::vector<Span>* timeline)
    : sc_module(name),
      arch_(config.arch),
      map_(arch_),
      time_(arch_),
      meters_current_(config.devices.read_volts > 0),
      first_pe_(first_pe),
      timeline_(timeline),
      due_cycles_(count, kNever) {
  for (uint32_t pe = first_pe; pe < first_pe + count; ++pe) {
    Slot& slot = *slots_.emplace_back(std::make_unique<Slot>(pe));
    slot.socket.bind(*this);
    sc_core::sc_spawn_options options;
    options.spawn_method();
    options.dont_initialize();
    options.set_sensitivity(&slot.irq.posedge_event());
    sc_core::sc_spawn([this, &slot] { note_interrupt(slot); }, nullptr, &options);
  }
  if (count == 0) return;
  SC_THREAD(serve);
  set_stack_size(1 << 20);  // The PEs compute on it.
}

void PeBus::bind(uint32_t pe, PePins& pins) {
  Slot& slot = *slots_[pe - first_pe_];
  slot.socket.bind(pins.socket);
  pins.irq.bind(slot.irq);
}

void PeBus::add_owner(uint32_t pe, const JobOwner& owner) {
  std::vector<Account>& accounts = slots_[pe - first_pe_]->accounts;
  if (accounts.empty() || accounts.back().owner != &owner) accounts.push_back({&owner});
}

tlm::tlm_sync_enum PeBus::nb_transport_bw(tlm::tlm_generic_payload& /*payload*/,
                                          tlm::tlm_phase& /*phase*/, sc_core::sc_time& /*delay*/) {
  throw std::logic_error("a PE answered a blocking access on the backward path");
}

void PeBus::submit(uint32_t pe, const JobOwner::Job& job) {
  Slot& slot = *slots_[pe - first_pe_];
  slot.waiting.push_back({job, time_.now() + 1});
  update_due_cycle(slot);
}

void PeBus::note_interrupt(Slot& slot) {
  slot.done_cycle = time_.now();
  update_due_cycle(slot);
  for (Account& account : slot.accounts)
    account.blocked_before = account.owner->blocked.read(slot.done_cycle);
}

void PeBus::update_due_cycle(const Slot& slot) {
  const bool can_load = !slot.waiting.empty() && !slot.loaded && (!slot.running || arch_.banked());
  const uint64_t due = due_cycles_[slot.pe - first_pe_] =
      std::min(slot.done_cycle == kNever ? kNever : slot.done_cycle + 1,
               can_load ? slot.waiting.front().cycle : kNever);
  if (sleeps_ && due > time_.now()) time_.wake(wake_, due);
}

// The PE that has waited longest is served first.
void PeBus::serve() {
  while (true) {
    const auto due = std::ranges::min_element(due_cycles_);
    if (*due > time_.now()) {
      sleeps_ = true;
      time_.wake(wake_, *due);
      wait(wake_);
      sleeps_ = false;
      continue;
    }
    Slot& slot = *slots_[due - due_cycles_.begin()];
    slot.done_cycle < time_.now() ? finish(slot) : load(slot);
    update_due_cycle(slot);
  }
}

// Jobs run as they came. If older passes went first, a deep layer would hold up an early one for
// longer than its buffers last.
void PeBus::load(Slot& slot) {
  const auto next = std::ranges::min_element(slot.waiting, {}, [](const Queued& queued) {
    return std::tuple(queued.cycle, queued.job.rank);
  });
  Queued queued = *next;
  slot.waiting.erase(next);
  queued.buffer = std::exchange(slot.next_buffer, (slot.next_buffer + 1) % arch_.buffered_jobs());
  inputs_.resize(queued.job.input_bytes);
  queued.job.owner->fill_inputs(queued.job, inputs_);
  transfer(slot, queued.job.owner->tally, tlm::TLM_WRITE_COMMAND,
           buffer_address(AddressMap::kInputs, queued.buffer), inputs_);
  slot.loaded = queued;
  if (!slot.running) start(slot);
}

void PeBus::start(Slot& slot) {
  slot.running = std::exchange(slot.loaded, std::nullopt);
  const JobOwner::Job& job = slot.running->job;
  slot.last_pass = job.rank.pass;
  slot.last_layer = job.owner->layer;
  std::array<uint32_t, 5> mode_to_control{
      reg::mode(arch_, job.is_signed) | reg::kBuffer.with(slot.running->buffer), job.entry,
      job.vectors, job.tag, reg::kStart.mask()};
  transfer(slot, job.owner->tally, tlm::TLM_WRITE_COMMAND, reg::kMode.offset,
           bytes_in(mode_to_control));
  const uint64_t now = slot.running->cycle = time_.now();
  slot.time.blocked += job.owner->blocked.read(now) - slot.account_of(job.owner).blocked_before;
}

void PeBus::finish(Slot& slot) {
  const Queued done = *std::exchange(slot.running, std::nullopt);
  LayerTally& tally = done.job.owner->tally;
  count_job(slot, done);
  slot.done_cycle = kNever;
  // With two buffers the next job is loaded already, and runs while these sums are read.
  if (slot.loaded) start(slot);
  sums_.resize(done.job.output_bytes / sizeof(uint32_t));
  transfer(slot, tally, tlm::TLM_READ_COMMAND, buffer_address(AddressMap::kOutputs, done.buffer),
           {reinterpret_cast<uint8_t*>(sums_.data()), done.job.output_bytes});
  done.job.owner->take_sums(done.job, sums_);
  if (slot.running) return;
  // A start lowers the interrupt too.
  if (!slot.waiting.empty() && slot.waiting.front().cycle <= time_.now()) return load(slot);
  uint32_t clear = reg::kDone.mask();
  transfer(slot, tally, tlm::TLM_WRITE_COMMAND, reg::kStatus.offset, bytes_in(clear));
}

void PeBus::peek(Slot& slot, uint64_t address, std::span<uint8_t> data) {
  prepare_payload(payload_, tlm::TLM_READ_COMMAND, address, data);
  if (slot.socket->transport_dbg(payload_) != data.size())
    throw std::runtime_error(fmt::format("PE {} does not show its counters", slot.pe));
}

void PeBus::count_job(Slot& slot, const Queued& queued) {
  Counters counters;
  peek(slot, reg::kCountersOffset, bytes_in(counters));
  uint64_t current = 0;
  if (meters_current_) peek(slot, kCellCurrentOffset, bytes_in(current));
  const JobOwner::Job& job = queued.job;
  const Counters spent = counters.since(std::exchange(slot.counters, counters));
  LayerTally& tally = job.owner->tally;
  tally.counters.add(spent);
  tally.cell_current += current - std::exchange(slot.cell_current, current);
  tally.longest_compute_cycles =
      std::max(tally.longest_compute_cycles,
               slot.account_of(job.owner).compute_cycles += spent.compute_cycles);
  slot.time.working = counters.busy_cycles;
  if (timeline_ != nullptr && job.rank.pass < kTimelinePasses) {
    timeline_->push_back({Span::kJob, job.owner->layer, slot.pe,
                          static_cast<uint32_t>(job.rank.pass), queued.cycle, slot.done_cycle});
  }
}

void PeBus::access(uint32_t pe, tlm::tlm_command command, uint64_t address,
                   std::span<uint8_t> data) {
  prepare_payload(payload_, command, address, data);
  sc_core::sc_time delay;
  slots_[pe - first_pe_]->socket->b_transport(payload_, delay);
  if (delay != sc_core::SC_ZERO_TIME) sc_core::wait(delay);
  if (payload_.is_response_error()) {
    throw std::runtime_error(fmt::format("PE {}: {} of {} bytes at {:#x}: {}", pe,
                                         payload_.is_write() ? "write" : "read", data.size(),
                                         address, payload_.get_response_string()));
  }
}

void PeBus::transfer(const Slot& slot, LayerTally& tally, tlm::tlm_command command,
                     uint64_t address, std::span<uint8_t> data) {
  const uint64_t cycles = 1 + ceil_div(data.size(), arch_.bus_bytes_per_cycle);
  addressed_ = &slot;
  prepare_payload(payload_, command, address, data);
  wait(time_.times(cycles));
  access(slot.pe, command, address, data);
  addressed_ = nullptr;
  busy_cycles_ += cycles;
  bytes_ += data.size();
  tally.bus_cycles += cycles;
  tally.bus_bytes += data.size();
}

uint64_t PeBus::buffer_address(AddressMap::Region region, uint32_t half) const {
  return map_.base(region) + half * map_.job_bytes(region);
}

std::vector<Probe> PeBus::probes() const {
  std::vector<Probe> probes{
      {"valid", 1, [this] { return addressed_ != nullptr; }},
      {"pe", 20, [this] { return addressed_ != nullptr ? addressed_->pe : 0; }},
      {"write", 1, [this] { return payload_.is_write(); }},
      {"address", 32, [this] { return payload_.get_address(); }},
      {"bytes", 32, [this] { return payload_.get_data_length(); }}};
  for (const auto& slot : slots_) {
    const Slot* of = slot.get();
    const std::string pe = fmt::format("pe{}_", of->pe);
    probes.push_back({pe + "sample", 32, [of] { return of->last_pass; }});
    probes.push_back({pe + "layer", 16, [of] { return of->last_layer; }});
    probes.push_back({pe + "waiting", 8, [of] { return of->waiting.size(); }});
  }
  return probes;
}

}  // namespace bitfold::model

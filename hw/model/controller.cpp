#include "hw/model/controller.hpp"

#include <cstring>

#include <sysc/kernel/sc_spawn.h>

#include "bitfold/spec/registers.hpp"
#include "common/arithmetic.hpp"
#include "hw/model/payload_checks.hpp"
#include "hw/spec/dense_layout.hpp"

namespace bitfold::model {
namespace {

constexpr uint32_t kWordBytes = 4;

const reg::Register* register_at(uint64_t offset) {
  for (const reg::Register* candidate : reg::kRegisters) {
    if (candidate->offset == offset) return candidate;
  }
  return nullptr;
}

constexpr uint32_t kModeMask = reg::kVertical.mask() | reg::kInnerLoop.mask() |
                               reg::kSkipZeros.mask() | reg::kSignedInputs.mask();

bool caller_can_wait() {
  const auto kind = sc_core::sc_get_current_process_handle().proc_kind();
  return sc_core::sc_get_status() == sc_core::SC_RUNNING &&
         (kind == sc_core::SC_THREAD_PROC_ || kind == sc_core::SC_CTHREAD_PROC_);
}

}  // namespace

Controller::Controller(const sc_core::sc_module_name& name, PeState& state, Core& core)
    : sc_module(name), state_(state), core_(core) {
  socket.register_b_transport(this, &Controller::b_transport);
  socket.register_transport_dbg(this, &Controller::transport_dbg);
  SC_METHOD(drive_irq);
  sensitive << job_ends_ << status_written_;
}

void Controller::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  // Nearly every answer depends on whether a job is running, so the caller's time must be ours.
  if (delay != sc_core::SC_ZERO_TIME) wait(std::exchange(delay, sc_core::SC_ZERO_TIME));
  end_job_if_due();

  const AddressMap& map = state_.map;
  const uint64_t address = payload.get_address();
  const int region =
      address < map.window_bytes() ? static_cast<int>(address / map.region_bytes()) : map.regions();
  const uint64_t offset = address % map.region_bytes();
  Response response = check_plain_access(payload, offset, map.capacity_bytes(region));
  if (response == tlm::TLM_OK_RESPONSE && in_reset()) response = tlm::TLM_GENERIC_ERROR_RESPONSE;
  const bool irq_before = irq_level();
  if (response == tlm::TLM_OK_RESPONSE) {
    const std::span data(payload.get_data_ptr(), payload.get_data_length());
    if (payload.is_read()) response = read(region, offset, data, false);
    if (payload.is_write()) response = write(region, offset, data, false);
  }
  payload.set_dmi_allowed(false);
  payload.set_response_status(response);

  // A signal changes a delta cycle after it is written. On a bus without delays, the caller would
  // otherwise take the interrupt that it has just cleared for the next one.
  if (irq_before && !irq_level() && caller_can_wait()) wait(sc_core::SC_ZERO_TIME);
}

unsigned Controller::transport_dbg(tlm::tlm_generic_payload& payload) {
  const AddressMap& map = state_.map;
  if (payload.get_address() >= map.window_bytes() || payload.get_data_ptr() == nullptr) return 0;
  const auto region = static_cast<int>(payload.get_address() / map.region_bytes());
  const uint64_t offset = payload.get_address() % map.region_bytes();
  const uint64_t capacity = map.capacity_bytes(region);
  if (offset >= capacity) return 0;
  const std::span data(payload.get_data_ptr(),
                       std::min<uint64_t>(payload.get_data_length(), capacity - offset));
  Response response = tlm::TLM_COMMAND_ERROR_RESPONSE;
  end_job_if_due();
  if (payload.is_read()) response = read(region, offset, data, true);
  if (payload.is_write()) response = write(region, offset, data, true);
  return response == tlm::TLM_OK_RESPONSE ? data.size() : 0;
}

// A debugger dumps whole ranges, so gaps and write-only registers read as zero.
void Controller::debug_read_registers(uint64_t offset, std::span<uint8_t> data) const {
  for (size_t at = 0; at < data.size();) {
    const uint64_t skipped = (offset + at) % kWordBytes;
    uint32_t value = 0;
    read_register(offset + at - skipped, value, true);
    const size_t count = std::min<size_t>(kWordBytes - skipped, data.size() - at);
    std::memcpy(&data[at], reinterpret_cast<const uint8_t*>(&value) + skipped, count);
    at += count;
  }
}

// Bytes of a register that are not written keep their value.
Controller::Response Controller::debug_write_registers(uint64_t offset,
                                                       std::span<const uint8_t> data) {
  const uint64_t first = offset / kWordBytes * kWordBytes;
  std::vector<uint8_t> words(ceil_div(offset + data.size(), kWordBytes) * kWordBytes - first);
  debug_read_registers(first, words);
  if (first == reg::kStatus.offset && !words.empty()) words[0] = 0;  // A one would clear its bit.
  std::ranges::copy(data, words.begin() + static_cast<ptrdiff_t>(offset - first));
  return write_registers(first, words, true);
}

// While a job runs, outputs and counters are at different points at the two levels. Refusing to
// show them keeps the levels indistinguishable to software.
Controller::Response Controller::read(int region, uint64_t offset, std::span<uint8_t> data,
                                      bool debug) const {
  if (region != AddressMap::kRegisters) {
    if (!debug && in_use_by_job(region, offset, data.size(), false))
      return tlm::TLM_GENERIC_ERROR_RESPONSE;
    state_.regions[region].read(offset, data);
    return tlm::TLM_OK_RESPONSE;
  }
  if (debug) {
    debug_read_registers(offset, data);
    return tlm::TLM_OK_RESPONSE;
  }
  if (offset % kWordBytes != 0) return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  if (data.size() % kWordBytes != 0) return tlm::TLM_BURST_ERROR_RESPONSE;
  for (size_t at = 0; at < data.size(); at += kWordBytes) {
    uint32_t value = 0;
    const Response response = read_register(offset + at, value, false);
    if (response != tlm::TLM_OK_RESPONSE) return response;
    std::memcpy(&data[at], &value, kWordBytes);
  }
  return tlm::TLM_OK_RESPONSE;
}

// A banked PE's job has the read ports of all memories, but only half of each buffer.
bool Controller::in_use_by_job(int region, uint64_t offset, uint64_t bytes, bool write) const {
  if (!busy_) return false;
  if (!state_.arch.banked()) return write || region == AddressMap::kOutputs;
  const AddressMap::Region open = write ? AddressMap::kInputs : AddressMap::kOutputs;
  if (region != open) return true;
  const uint64_t middle = state_.map.job_bytes(open);
  return reg::kBuffer.of(registers_.mode) == 0 ? offset < middle : offset + bytes > middle;
}

Controller::Response Controller::read_register(uint64_t offset, uint32_t& value, bool debug) const {
  if (offset >= reg::kCountersOffset) {
    if (busy_ && !debug) return tlm::TLM_GENERIC_ERROR_RESPONSE;
    const uint64_t word = (offset - reg::kCountersOffset) / kWordBytes;
    value = static_cast<uint32_t>(state_.counters.*kCounters[word / 2].field >> (word % 2 * 32));
    return tlm::TLM_OK_RESPONSE;
  }
  if (debug && offset >= kCellCurrentOffset) {
    value = static_cast<uint32_t>(state_.cell_current >> (8 * (offset - kCellCurrentOffset)));
    return tlm::TLM_OK_RESPONSE;
  }
  const reg::Register* target = register_at(offset);
  if (target == nullptr) return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  if (target->access == reg::Access::kWriteOnly) return tlm::TLM_COMMAND_ERROR_RESPONSE;
  if (target->access == reg::Access::kReadOnly)
    value = reg::identity(state_.arch)[offset / kWordBytes];
  if (target == &reg::kStatus) value = registers_.status | reg::kBusy.with(busy_);
  if (target == &reg::kIrqEnable) value = registers_.irq_enable;
  if (target == &reg::kMode) value = registers_.mode;
  if (target == &reg::kSegment) value = registers_.segment;
  if (target == &reg::kVectors) value = registers_.vectors;
  if (target == &reg::kTag) value = registers_.tag;
  return tlm::TLM_OK_RESPONSE;
}

Controller::Response Controller::write(int region, uint64_t offset, std::span<const uint8_t> data,
                                       bool debug) {
  if (region == AddressMap::kRegisters)
    return debug ? debug_write_registers(offset, data) : write_registers(offset, data, false);
  if (region == AddressMap::kOutputs) return tlm::TLM_COMMAND_ERROR_RESPONSE;
  if (in_use_by_job(region, offset, data.size(), true)) return tlm::TLM_GENERIC_ERROR_RESPONSE;
  state_.regions[region].write(offset, data);
  if (region != AddressMap::kInputs) core_.reprogrammed();
  return tlm::TLM_OK_RESPONSE;
}

Controller::Response Controller::write_register(uint64_t offset, uint32_t value,
                                                Registers& registers) const {
  if (offset >= reg::kCountersOffset) return tlm::TLM_COMMAND_ERROR_RESPONSE;
  const reg::Register* target = register_at(offset);
  if (target == nullptr) return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  if (target->access == reg::Access::kReadOnly) return tlm::TLM_COMMAND_ERROR_RESPONSE;
  if (busy_ && offset >= reg::kMode.offset) return tlm::TLM_GENERIC_ERROR_RESPONSE;
  if (target == &reg::kStatus) registers.status &= ~value;
  if (target == &reg::kIrqEnable) registers.irq_enable = value & reg::kIrqOnDone.mask();
  if (target == &reg::kMode)
    registers.mode = value & (kModeMask | reg::kBuffer.with(state_.arch.banked()));
  if (target == &reg::kSegment) registers.segment = value;
  if (target == &reg::kVectors) registers.vectors = value;
  if (target == &reg::kTag) registers.tag = value;
  if (target == &reg::kControl) registers.control = value;
  return tlm::TLM_OK_RESPONSE;
}

// A burst takes effect whole or not at all.
Controller::Response Controller::write_registers(uint64_t offset, std::span<const uint8_t> data,
                                                 bool debug) {
  if (offset % kWordBytes != 0) return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  if (data.size() % kWordBytes != 0) return tlm::TLM_BURST_ERROR_RESPONSE;
  Registers written = registers_;
  for (size_t at = 0; at < data.size(); at += kWordBytes) {
    uint32_t value = 0;
    std::memcpy(&value, &data[at], kWordBytes);
    const Response response = write_register(offset + at, value, written);
    if (response != tlm::TLM_OK_RESPONSE) return response;
  }
  // A debugger's access may not notify events, so it can neither start a job nor move the line.
  const bool has_effects = written.control != 0 || written.status != registers_.status ||
                           written.irq_enable != registers_.irq_enable;
  if (debug && has_effects) return tlm::TLM_COMMAND_ERROR_RESPONSE;

  const uint32_t control = std::exchange(written.control, 0);
  std::optional<Job> job;
  if (reg::kStart.of(control) != 0) {
    job = job_from(written);
    if (!job) return tlm::TLM_GENERIC_ERROR_RESPONSE;
  }
  registers_ = written;
  if (reg::kClearCounters.of(control) != 0) state_.clear_counters();
  if (job) start(*job);
  if (has_effects) status_written_.notify();
  return tlm::TLM_OK_RESPONSE;
}

std::optional<Job> Controller::job_from(const Registers& registers) const {
  const Architecture& arch = state_.arch;
  const auto within = [](uint64_t value, int least, int most) {
    return value >= static_cast<uint64_t>(least) && value <= static_cast<uint64_t>(most);
  };
  Job job{{},
          registers.segment,
          registers.vectors,
          registers.tag,
          reg::kVertical.of(registers.mode) != 0 ? Direction::kVertical : Direction::kHorizontal,
          reg::kInnerLoop.of(registers.mode) != 0,
          reg::kSkipZeros.of(registers.mode) != 0,
          reg::kSignedInputs.of(registers.mode) != 0,
          reg::kBuffer.of(registers.mode)};
  state_.regions[AddressMap::kSegments].read(
      uint64_t{kSegmentStride} * job.segment_number,
      {reinterpret_cast<uint8_t*>(&job.segment), sizeof job.segment});
  bool valid = within(job.vectors, 1, arch.pe_buffer_vectors) &&
               within(job.segment.rows, 1, arch.tile_rows()) &&
               within(job.segment.cols, 1, arch.tile_cols());
  for (int cu = 0; cu < arch.cus(); ++cu) {
    const PlaneEntry& plane = job.segment.planes[cu];
    valid &= within(uint64_t{plane.first_slot} + plane.ou_count, 0, arch.slots());
    valid &= arch.index_tables ||
             DenseLayout(arch, job.segment.rows, job.segment.cols).allows(plane.ou_count);
  }
  return valid ? std::optional(job) : std::nullopt;
}

void Controller::start(const Job& job) {
  busy_ = true;
  registers_.status = 0;
  faults_at_start_ = state_.counters.index_faults;
  core_.start(job, [this](const sc_core::sc_time& remaining) {
    end_time_ = sc_core::sc_time_stamp() + remaining;
    job_ends_.notify(remaining);
  });
}

// Also called by an access at the very time of the end, whose answer must not depend on the
// order in which the kernel runs processes.
void Controller::end_job_if_due() {
  if (!end_time_ || sc_core::sc_time_stamp() < *end_time_) return;
  end_time_.reset();
  busy_ = false;
  registers_.status =
      reg::kDone.mask() | reg::kIndexFault.with(state_.counters.index_faults != faults_at_start_);
}

bool Controller::irq_level() const {
  return (reg::kDone.of(registers_.status) & reg::kIrqOnDone.of(registers_.irq_enable)) != 0;
}

void Controller::drive_irq() {
  end_job_if_due();
  irq.write(irq_level());
}

// A thread has a stack, so a PE whose reset is unbound gets none.
void Controller::end_of_elaboration() {
  if (reset.size() > 0) sc_core::sc_spawn([this] { follow_reset(); }, "follow_reset");
}

void Controller::follow_reset() {
  for (;;) {
    if (!reset->read()) wait(reset->posedge_event());
    resetting_ = true;
    end_job_if_due();
    core_.stop();
    end_time_.reset();
    job_ends_.cancel();
    const uint32_t half = reg::kBuffer.of(std::exchange(registers_, {}).mode);
    status_written_.notify();

    wait(sc_core::SC_ZERO_TIME);
    core_.clear();
    state_.clear_counters();
    // The two levels would have written different parts of the outputs.
    if (std::exchange(busy_, false)) {
      const uint64_t bytes = state_.map.job_bytes(AddressMap::kOutputs);
      std::ranges::fill(state_.buffer(AddressMap::kOutputs, half, bytes), 0);
    }
    resetting_ = false;
    if (reset->read()) wait(reset->negedge_event());
  }
}

std::vector<Probe> Controller::probes() const {
  const auto flag = [](const char* name, const reg::Field& field, const uint32_t& word) {
    return Probe{name, 1, [&field, &word] { return field.of(word); }};
  };
  return {flag("done", reg::kDone, registers_.status),
          flag("index_fault", reg::kIndexFault, registers_.status),
          flag("direction", reg::kVertical, registers_.mode),
          flag("signed_inputs", reg::kSignedInputs, registers_.mode),
          {"segment", 8, [this] { return registers_.segment; }},
          {"vectors", 11, [this] { return registers_.vectors; }}};
}

}  // namespace bitfold::model

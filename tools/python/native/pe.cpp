#include "bitfold/spec/address_map.hpp"
#include "platform/golden/pe_process.hpp"
#include "tools/python/native/bindings.hpp"

namespace bitfold::python {
namespace {

using cosim::PeProcess;

/// None stands for a refusal, and zero for a write that was taken.
using Reply = std::optional<uint32_t>;

Reply reply_of(const BusAnswer& answer) {
  return answer.refused ? Reply() : answer.data;
}

BusTransfer transfer_of(uint32_t address, std::optional<uint32_t> data, uint32_t strobes) {
  return data ? BusTransfer::writing(address, *data, strobes) : BusTransfer::reading(address);
}

/// The offset, shift and width of each register, and of each field as REGISTER.FIELD.
py::dict register_map() {
  py::dict map;
  for (const reg::Register* known : reg::kRegisters)
    map[py::cast(known->name)] = py::make_tuple(known->offset, 0, 32);
  for (const reg::Field* field : reg::kFields) {
    map[py::str(fmt::format("{}.{}", field->owner->name, field->name))] =
        py::make_tuple(field->owner->offset, field->shift, field->width);
  }
  return map;
}

py::dict counter_offsets() {
  py::dict offsets;
  for (size_t n = 0; n < kCounters.size(); ++n)
    offsets[py::cast(kCounters[n].name)] = reg::kCountersOffset + n * sizeof(uint64_t);
  return offsets;
}

py::dict region_bases(const Config& config) {
  const AddressMap map(config.arch);
  py::dict bases;
  bases["segments"] = map.base(AddressMap::kSegments);
  bases["inputs"] = map.base(AddressMap::kInputs);
  bases["outputs"] = map.base(AddressMap::kOutputs);
  for (int cu = 0; cu < config.arch.cus(); ++cu) {
    const auto add = [&](const char* name, AddressMap::CuRegion part) {
      bases[py::str(fmt::format("cu{}.{}", cu, name))] = map.base(AddressMap::region_of(cu, part));
    };
    add("cells", AddressMap::kCells);
    add("row_table", AddressMap::kRowTable);
    add("output_table", AddressMap::kOutputTable);
  }
  return bases;
}

}  // namespace

// Each call keeps the interpreter's lock, so the messages of two threads cannot mix.
void bind_pe(py::module_& module) {
  module.def("register_map", register_map)
      .def("counter_offsets", counter_offsets)
      .def("region_bases", region_bases)
      .def("mode", [](const Config& config, bool sign) { return reg::mode(config.arch, sign); });
  py::class_<PeProcess>(module, "Pe")
      .def(py::init<const Config&, uint32_t>())
      .def("transfer",
           [](PeProcess& pe, uint32_t address, std::optional<uint32_t> data, uint32_t strobes) {
             return reply_of(pe.transfer(transfer_of(address, data, strobes)));
           })
      .def("judge",
           [](PeProcess& pe, uint32_t address, std::optional<uint32_t> data, uint32_t strobes,
              Reply actual) {
             return reply_of(
                 pe.judge(transfer_of(address, data, strobes), {!actual, actual.value_or(0)}));
           })
      .def("step", &PeProcess::step)
      .def("finish_job", &PeProcess::finish_job)
      .def("reset", &PeProcess::reset)
      .def("state", [](const PeProcess& pe) {
        return py::make_tuple(pe.state().cycle, pe.state().busy, pe.state().irq);
      });
}

}  // namespace bitfold::python

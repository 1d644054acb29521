#include "hw/rtl/dpi/bitfold_dpi.h"

#include <sstream>

#include "platform/golden/pe_process.hpp"

namespace bitfold {
namespace {

using cosim::PeProcess;

thread_local std::string last_error;

int failure(const char* cause) {
  last_error = cause;
  return BITFOLD_FAILED;
}

/// No exception may cross into C.
template <class Action>
int with_pe(void* pe, const Action& action) {
  if (pe == nullptr) return failure("the PE is not open");
  try {
    return action(*static_cast<PeProcess*>(pe));
  } catch (const std::exception& error) {
    return failure(error.what());
  }
}

int transfer_and_finish(void* pe, const BusTransfer& transfer, unsigned& data) {
  data = 0;
  return with_pe(pe, [&](PeProcess& model) {
    const BusAnswer answer = model.transfer(transfer);
    model.finish_job();
    data = answer.data;
    return answer.refused ? BITFOLD_REFUSED : BITFOLD_OK;
  });
}

int check(PeProcess& model, const BusTransfer& transfer, const BusAnswer& actual) {
  const BusAnswer expected = model.judge(transfer, actual);
  if (expected == actual) return BITFOLD_OK;
  const auto words = [&](const BusAnswer& answer) -> std::string {
    return answer.refused   ? "PSLVERR"
           : transfer.write ? "no error"
                            : fmt::format("{:08x}", answer.data);
  };
  last_error = fmt::format("the model gives {}, the PE {}", words(expected), words(actual));
  return BITFOLD_DIFFERS;
}

}  // namespace
}  // namespace bitfold

void* bitfold_pe_open(const char* arch, const char* settings) {
  try {
    std::istringstream words(settings != nullptr ? settings : "");
    std::vector<std::string> assignments;
    for (std::string word; words >> word;) assignments.push_back(word);
    return new bitfold::PeProcess(bitfold::load_config(arch != nullptr ? arch : "", assignments));
  } catch (const std::exception& error) {
    bitfold::failure(error.what());
    return nullptr;
  }
}

void bitfold_pe_close(void* pe) {
  delete static_cast<bitfold::PeProcess*>(pe);
}

int bitfold_pe_reset(void* pe) {
  return bitfold::with_pe(pe, [](bitfold::PeProcess& model) {
    model.reset();
    return BITFOLD_OK;
  });
}

int bitfold_pe_write(void* pe, unsigned address, unsigned data, unsigned strobes) {
  unsigned unused = 0;
  return bitfold::transfer_and_finish(pe, bitfold::BusTransfer::writing(address, data, strobes),
                                      unused);
}

int bitfold_pe_read(void* pe, unsigned address, unsigned* data) {
  if (data == nullptr) return bitfold::failure("there is no place for the data");
  return bitfold::transfer_and_finish(pe, bitfold::BusTransfer::reading(address), *data);
}

int bitfold_pe_check(void* pe, int write, unsigned address, unsigned data, unsigned strobes,
                     int refused) {
  using bitfold::BusTransfer;
  const BusTransfer transfer =
      write != 0 ? BusTransfer::writing(address, data, strobes) : BusTransfer::reading(address);
  return bitfold::with_pe(pe, [&](bitfold::PeProcess& model) {
    return bitfold::check(model, transfer, {refused != 0, write != 0 || refused != 0 ? 0 : data});
  });
}

const char* bitfold_last_error() {
  return bitfold::last_error.c_str();
}

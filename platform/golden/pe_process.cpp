#include "platform/golden/pe_process.hpp"

#include <cerrno>
#include <system_error>

#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "platform/chip/pe_setups.hpp"
#include "platform/chip/simulation.hpp"
#include "platform/golden/transaction_judge.hpp"

namespace bitfold::cosim {

/// A request, and with `answer` and `state` filled in, its reply.
struct PeProcess::Message {
  enum Kind { kTransfer, kJudge, kStep, kFinishJob, kReset };

  Kind kind;
  BusTransfer transfer;
  BusAnswer answer;  ///< In a request of kJudge, the one to judge.
  uint64_t cycles;
  State state;

  bool send(int socket) const {
    ssize_t sent = 0;
    while ((sent = ::send(socket, this, sizeof *this, MSG_NOSIGNAL)) < 0 && errno == EINTR) {
    }
    return sent == sizeof *this;
  }

  bool receive(int socket) {
    ssize_t received = 0;
    while ((received = ::recv(socket, this, sizeof *this, 0)) < 0 && errno == EINTR) {
    }
    return received == sizeof *this;
  }

  void carry_out(GoldenPe& golden, TransactionJudge& judge) {
    if (kind == kTransfer) answer = golden.transfer(transfer);
    if (kind == kJudge) answer = judge.judge(transfer, answer).expected;
    if (kind == kReset) golden.reset();
    for (; cycles > 0 && (kind == kStep || golden.busy()); --cycles) golden.step();
    state = {golden.cycle(), golden.busy(), golden.irq.read()};
  }
};

void PeProcess::serve(const Config& config, const model::PeSetup& setup, int socket) {
  // Another PE's socket must not stay open here, or that PE would never see its owner go.
  ::close_range(STDERR_FILENO + 1, socket - 1, 0);
  ::close_range(socket + 1, ~0U, 0);
  GoldenPe* golden = nullptr;
  ChipOptions chip;
  chip.make_pe = [&](const char* name, uint32_t, const model::PeSetup&) {
    auto made = std::make_unique<GoldenPe>(name, setup);
    golden = made.get();
    return made;
  };
  try {
    simulate_chip(config, 1, chip, [&](Processor&) {
      TransactionJudge judge(*golden);
      for (Message message{}; message.receive(socket); message.send(socket))
        message.carry_out(*golden, judge);
    });
  } catch (const std::exception&) {
    ::_exit(1);
  }
  ::_exit(0);
}

PeProcess::PeProcess(const Config& config, uint32_t number) : owner_(::getpid()) {
  const model::PeSetup setup = PeSetups(config, model::Level::kTlm).of(number);
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot start the model");
  pid_ = ::fork();
  if (pid_ == 0) serve(config, setup, ends[1]);
  const int error = errno;
  ::close(ends[1]);
  socket_ = ends[0];
  if (pid_ > 0) return;
  ::close(socket_);
  throw std::system_error(error, std::generic_category(), "cannot start the model");
}

PeProcess::~PeProcess() {
  // A forked copy of the owner must leave the PE running.
  const bool owned = ::getpid() == owner_;
  if (owned) ::shutdown(socket_, SHUT_RDWR);
  ::close(socket_);
  while (owned && ::waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

BusAnswer PeProcess::exchange(Message message) {
  if (!message.send(socket_) || !message.receive(socket_))
    throw std::runtime_error("the model's process has ended");
  state_ = message.state;
  return message.answer;
}

BusAnswer PeProcess::transfer(const BusTransfer& transfer) {
  return exchange({Message::kTransfer, transfer});
}

BusAnswer PeProcess::judge(const BusTransfer& transfer, const BusAnswer& actual) {
  return exchange({Message::kJudge, transfer, actual});
}

void PeProcess::step(uint64_t cycles) {
  exchange({.kind = Message::kStep, .cycles = cycles});
}

void PeProcess::finish_job(uint64_t most_cycles) {
  if (state_.busy) exchange({.kind = Message::kFinishJob, .cycles = most_cycles});
}

void PeProcess::reset() {
  exchange({Message::kReset});
}

}  // namespace bitfold::cosim

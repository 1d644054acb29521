#pragma once

#include <chrono>
#include <cstdint>
#include <mutex>
#include <string>
#include <string_view>

namespace bitfold {

/// One line on standard error.
void print_note(std::string_view text);
void print_warning(std::string_view text);

/// Work done and time left, on standard error. Silent for work that ends within a second; one
/// line redrawn on a terminal, a line every few seconds elsewhere. Safe across threads.
class Progress {
 public:
  Progress(std::string label, uint64_t total);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void advance(uint64_t steps = 1);

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  uint64_t total_;
  uint64_t done_ = 0;
  bool on_terminal_;
  bool line_open_ = false;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_print_ = start_ + std::chrono::seconds(1);
  std::mutex mutex_;
};

}  // namespace bitfold

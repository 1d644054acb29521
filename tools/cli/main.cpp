#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <sstream>

#include <sys/prctl.h>
#include <sysc/kernel/sc_externs.h>
#include <unistd.h>

#include "bitfold/common/error.hpp"
#include "common/files_in_use.hpp"
#include "common/text.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/command_progress.hpp"
#include "tools/cli/heap.hpp"

namespace {

int fail(bitfold::cli::ExitStatus status, const std::string& message) {
  std::istringstream lines("bitfold: error: " + message);
  for (std::string line; std::getline(lines, line);) std::cerr << bitfold::printable(line) << "\n";
  return status;
}

/// The Python package gives its process number, so that no run outlives an interpreter that dies.
void end_with_parent() {
  constexpr const char* kVariable = "BITFOLD_PARENT";
  const char* parent = std::getenv(kVariable);
  if (parent == nullptr) return;
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (std::to_string(::getppid()) != parent) std::raise(SIGKILL);
  ::unsetenv(kVariable);  // Slurm's tasks inherit the environment.
}

}  // namespace

int sc_main(int argc, char* argv[]) {
  using namespace bitfold::cli;
  try {
    const CommandProgress progress;
    const ExitStatus status = run_command_line({argv + 1, argv + argc});
    return std::cout.flush() ? status : fail(kBadInput, "standard output: cannot write");
  } catch (const bitfold::InputError& error) {
    return fail(kBadInput, error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    return fail(kBadInput, error.path1().string() + ": " + error.code().message());
  } catch (const std::bad_alloc&) {
    return fail(kBadInput, "out of memory; a lower --jobs needs less");
  } catch (const std::exception& error) {
    return fail(kCheckFailed, error.what());
  }
}

int main(int argc, char* argv[]) {
  setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
  std::signal(SIGXFSZ, SIG_IGN);  // A size limit is then an error with a message, like a full disk.
  end_with_parent();
  bitfold::cli::tune_heap();
  bitfold::FilesInUse::watch();
  return sc_core::sc_elab_and_sim(argc, argv);
}

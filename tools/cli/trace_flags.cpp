#include "tools/cli/trace_flags.hpp"

#include <fstream>
#include <iostream>

#include <sys/stat.h>
#include <unistd.h>

#include "bitfold/common/error.hpp"
#include "common/files_in_use.hpp"
#include "common/output_record.hpp"
#include "common/text.hpp"
#include "platform/trace/save_file.hpp"
#include "platform/trace/trace_paths.hpp"
#include "sw/data/pictures/picture_folder.hpp"

namespace bitfold::cli {
namespace {

CycleWindow parse_window(const std::string& text) {
  const size_t colon = text.find(':');
  if (colon == std::string::npos) throw InputError("expected FIRST:LAST");
  const int64_t first = colon == 0 ? 0 : parse_integer(text.substr(0, colon));
  const int64_t last = colon + 1 == text.size() ? INT64_MAX : parse_integer(text.substr(colon + 1));
  if (first < 0 || last < first) throw InputError("cycles count up from 0");
  return {static_cast<uint64_t>(first), static_cast<uint64_t>(last)};
}

/// Pictures are opened only when their turn comes.
void note_pictures(const Path& samples) {
  if (std::error_code ignored; !is_directory(samples, ignored)) return;
  for (const Path& picture : list_pictures(samples).pictures) FilesInUse::add(samples / picture);
}

void refuse_an_output(const Path& trace, const OutputFolder& out,
                      const std::vector<std::string>& outputs) {
  const auto is_trace = [&](const std::string& name) {
    return same_place(trace, out.path() / name);
  };
  const std::string name = trace.filename();
  if (std::ranges::any_of(outputs, is_trace) ||
      (name.starts_with(kBookkeepingPrefix) && is_trace(name))) {
    throw InputError("{}: is also written by this run, in --out", trace.string());
  }
}

bool is_standard_output(const Path& file) {
  struct stat named {};
  struct stat open {};
  return ::stat(file.c_str(), &named) == 0 && ::fstat(STDOUT_FILENO, &open) == 0 &&
         named.st_dev == open.st_dev && named.st_ino == open.st_ino && !S_ISCHR(open.st_mode);
}

}  // namespace

bool same_place(const Path& a, const Path& b) {
  std::error_code ignored;
  return equivalent(a, b, ignored) ||
         weakly_canonical(absolute(a), ignored) == weakly_canonical(absolute(b));
}

Options trace_flags() {
  return {{"vcd", "FILE",
           "Write a waveform: NAME.vcd, NAME.vcd.gz, NAME.fst or a pipe. A file gets NAME.gtkw "
           "beside it, for GTKWave."},
          {"vcd-signals", "GLOB",
           "Trace these signals or scopes, such as 'pe0.cu7' or 'pe*.busy'; repeatable. "
           "Default: host, bus, every busy and interrupt line, and all of pe0; on a mesh also the "
           "tasks, router0 and cluster0.",
           Option::kRepeatable},
          {"vcd-window", "FIRST:LAST",
           "Trace these cycles; either end may be left out. Default: the first 4 MiB of VCD."},
          {"timeline", "FILE.json",
           "Write when each layer and each PE worked on the first samples, for Perfetto."}};
}

std::optional<TraceOptions> trace_options(const Arguments& arguments) {
  if (!arguments.has("vcd")) {
    for (const char* flag : {"vcd-signals", "vcd-window"}) {
      if (arguments.has(flag)) throw InputError("--{} needs --vcd FILE", flag);
    }
    return std::nullopt;
  }
  TraceOptions trace{arguments.text("vcd"), arguments.all("vcd-signals")};
  if (trace.file.empty()) throw InputError("--vcd: the file's name is empty");
  if (const std::string window = arguments.text("vcd-window"); !window.empty()) {
    trace.window = at_place("--vcd-window " + window, [&] { return parse_window(window); });
  }
  return trace;
}

void make_way_for_trace(const char* flag, const Path& trace, const WorkloadFiles& files,
                        const OutputFolder& out, const std::vector<std::string>& outputs) {
  for (const Path& samples : {files.input, files.calibration}) note_pictures(samples);
  at_place(flag, [&] {
    if (trace.empty()) throw InputError("the file's name is empty");
    const TracePaths paths(trace);
    for (const Path& file : {trace, paths.target, paths.written}) {
      FilesInUse::refuse_to_replace(file);
      refuse_an_output(file, out, outputs);
    }
  });
  if (is_standard_output(trace)) std::cout.rdbuf(std::cerr.rdbuf());
}

void write_timeline(const Path& file, const std::string& text) {
  const TracePaths paths(file);
  if (paths.is_stream) {
    if (!(std::ofstream(file, std::ios::app) << text << std::flush))
      throw InputError("{}: cannot write the timeline", file.string());
    return;
  }
  OutputFolder folder(absolute(paths.target).parent_path());
  folder.write(paths.target.filename(), text);
  folder.commit();
  FilesInUse::add(file);
}

void keep_trace(const Path& trace) {
  for (const Path& file : {trace, save_file_of(trace)}) FilesInUse::add(file);
}

}  // namespace bitfold::cli

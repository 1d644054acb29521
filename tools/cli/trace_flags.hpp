#pragma once

#include <optional>

#include "bitfold/common/output_folder.hpp"
#include "bitfold/simulator/trace_options.hpp"
#include "tools/cli/command.hpp"
#include "tools/workload/workload.hpp"

namespace bitfold::cli {

/// Neither file need exist yet.
bool same_place(const Path& a, const Path& b);

Options trace_flags();
std::optional<TraceOptions> trace_options(const Arguments& arguments);

/// Refuses a trace onto a file that the run reads, or onto one of its `outputs` in `out`. Call it
/// once the inputs are open. If the trace takes standard output, the summary goes to standard
/// error.
void make_way_for_trace(const char* flag, const Path& trace, const WorkloadFiles& files,
                        const OutputFolder& out, const std::vector<std::string>& outputs);

/// Replaces `file` whole or not at all, unless it is a pipe.
void write_timeline(const Path& file, const std::string& text);

/// Keeps the commit from taking the trace just written for an earlier result of the same content.
void keep_trace(const Path& trace);

}  // namespace bitfold::cli

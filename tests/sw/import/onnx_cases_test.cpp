// ONNX's own test cases, from Debian's libonnx-testdata, against the manual's two tables.
#include <algorithm>
#include <cmath>
#include <set>

#include <fnmatch.h>

#include "sw/graph/interpreter.hpp"
#include "sw/import/onnx_file.hpp"
#include "sw/import/rewrites.hpp"
#include "tests/support/test_support.hpp"

namespace bitfold {
namespace {

const Path kOnnxCases = "/usr/share/libonnx-testdata/data";

/// The words in backquotes in the table of one section of the manual.
std::set<std::string> manual_table(const std::string& heading) {
  const std::string page = test::read_text(test::source_dir() / "docs/networks.md");
  const size_t start = page.find("\n|", page.find("## " + heading + "\n"));
  std::set<std::string> words;
  const std::string table = page.substr(start, page.find("\n\n", start) - start);
  for (size_t open = table.find('`'); open != std::string::npos;) {
    const size_t close = table.find('`', open + 1);
    words.insert(table.substr(open + 1, close - open - 1));
    open = table.find('`', close + 1);
  }
  return words;
}

std::vector<Tensor> case_tensors(const Path& folder, const char* kind, size_t count) {
  std::vector<Tensor> tensors;
  for (size_t i = 0; i < count; ++i) {
    tensors.push_back(read_onnx_tensor(folder / fmt::format("test_data_set_0/{}_{}.pb", kind, i)));
  }
  return tensors;
}

/// Empty if they agree within the tolerance of ONNX's own runner.
std::string difference(const Tensor& actual, const Tensor& expected) {
  if (actual.shape() != expected.shape() || actual.type() != expected.type()) {
    return fmt::format("{} {} instead of {} {}", name_of(actual.type()), shape_text(actual.shape()),
                       name_of(expected.type()), shape_text(expected.shape()));
  }
  for (size_t i = 0; i < actual.size(); ++i) {
    const double a = actual.at(i);
    const double e = expected.at(i);
    const bool close = is_float(actual.type()) && std::abs(a - e) <= 1e-6 + 1e-3 * std::abs(e);
    if (a != e && !close && !(std::isnan(a) && std::isnan(e))) {
      return fmt::format("element {} is {} instead of {}", i, a, e);
    }
  }
  return "";
}

/// Empty if the case passes; nothing if it holds an operator that the manual does not list.
std::optional<std::string> case_failure(const Path& folder) {
  static const std::vector<std::string> supported = supported_operators();
  try {
    const OnnxFile file = read_onnx(folder / "model.onnx");
    for (const Node& node : file.graph.nodes) {
      if (!std::ranges::binary_search(supported, node.op)) return std::nullopt;
    }
    const auto inputs = case_tensors(folder, "input", file.inputs.size());
    const auto expected = case_tensors(folder, "output", file.outputs.size());
    const Outputs actual = Interpreter(fix_shapes(file.graph, inputs).graph).run(inputs);
    std::string failure;
    for (size_t i = 0; i < expected.size(); ++i) failure += difference(actual[i], expected[i]);
    return failure;
  } catch (const InputError& error) {
    return error.what();
  }
}

TEST(OnnxCases, PassUnlessTheManualLeavesThemOut) {
  if (!exists(kOnnxCases)) GTEST_SKIP() << "needs libonnx-testdata";
  const std::set<std::string> left_out = manual_table("ONNX test cases");
  std::set<std::string> unneeded = left_out;
  size_t passed = 0;
  size_t excused = 0;
  for (const char* suite : {"node", "pytorch-converted", "pytorch-operator", "simple"}) {
    for (const auto& entry : std::filesystem::directory_iterator(kOnnxCases / suite)) {
      const std::optional<std::string> failure = case_failure(entry.path());
      if (!failure) continue;
      ++(failure->empty() ? passed : excused);
      if (failure->empty()) continue;
      const std::string name = entry.path().filename();
      const auto excuse = std::ranges::find_if(left_out, [&](const std::string& pattern) {
        return fnmatch(("test_" + pattern).c_str(), name.c_str(), 0) == 0;
      });
      EXPECT_TRUE(excuse != left_out.end()) << name << ": " << *failure;
      if (excuse != left_out.end()) unneeded.erase(*excuse);
    }
  }
  fmt::print("{} cases pass, {} are left out\n", passed, excused);
  EXPECT_GT(passed, 870U);
  EXPECT_THAT(unneeded, testing::IsEmpty());
}

TEST(OnnxCases, TheManualListsExactlyTheSupportedOperators) {
  std::set<std::string> supported;
  for (const std::string& name : supported_operators())
    supported.insert(name.substr(name.rfind('.') + 1));
  EXPECT_THAT(manual_table("Operators"), testing::ContainerEq(supported));
}

}  // namespace
}  // namespace bitfold

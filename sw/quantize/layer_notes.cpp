#include "sw/quantize/layer_notes.hpp"

#include "common/text.hpp"

namespace bitfold {

std::vector<std::string> LayerNotes::lines() const {
  constexpr size_t kMostNames = 3;
  std::vector<std::string> result;
  for (auto [text, names] : layers_) {
    const size_t count = names.size();
    names.resize(std::min(count, kMostNames));
    const std::string more =
        count > kMostNames ? fmt::format(" and {} more", count - kMostNames) : "";
    result.push_back(count == 0 ? text
                                : fmt::format("layer{} '{}'{}: {}", count > 1 ? "s" : "",
                                              join(names, "', '"), more, text));
  }
  return result;
}

}  // namespace bitfold

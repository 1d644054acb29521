#include "sw/data/arrays/npz.hpp"

#include <algorithm>

#include "bitfold/common/error.hpp"
#include "common/progress.hpp"
#include "common/text.hpp"

namespace bitfold {

NpzFile::NpzFile(const Path& path) : path_(path), archive_(path) {
  constexpr std::string_view kEnding = ".npy";
  for (size_t i = 0; i < archive_.names().size(); ++i) {
    const std::string& name = archive_.names()[i];
    if (!name.ends_with(kEnding)) continue;
    names_.push_back(name.substr(0, name.size() - kEnding.size()));
    entries_.push_back(i);
  }
  if (names_.empty()) {
    throw InputError("{}: is a ZIP archive that holds no .npy array; unpack it first",
                     path.string());
  }
}

std::unique_ptr<ByteSource> NpzFile::bytes_of_array(size_t index) const {
  return archive_.open(entries_.at(index),
                       fmt::format("{}: array '{}'", path_.string(), printable(names_[index])));
}

std::unique_ptr<ArraySource> NpzFile::open(size_t index) const {
  return std::make_unique<ArrayFile>(bytes_of_array(index));
}

std::unique_ptr<ArraySource> NpzFile::choose(const ArrayWish& wish) const {
  if (names_.size() == 1) return open(0);
  constexpr size_t kMostListed = 12;
  std::vector<int> marks(names_.size());
  std::vector<std::string> listed;
  for (size_t i = 0; i < names_.size(); ++i) {
    std::string shape = "(unreadable)";
    try {
      const ArrayLayout layout = read_array_header(*bytes_of_array(i));
      shape = shape_text(layout.shape);
      marks[i] = wish.suitability(layout.shape);
      if (marks[i] > 0 && names_[i] == wish.name) return open(i);
    } catch (const InputError&) {
      // Archives also hold strings and objects, such as the names of the classes.
    }
    if (i < kMostListed) listed.push_back(fmt::format("'{}' {}", printable(names_[i]), shape));
  }
  const auto best = std::ranges::max_element(marks);
  if (*best == 0 || std::ranges::count(marks, *best) > 1) {
    throw InputError(
        "{}: holds {} arrays ({}{}), and {} of them could be {}; save the right one "
        "in a file of its own",
        path_.string(), names_.size(), join(listed), names_.size() > kMostListed ? ", ..." : "",
        *best == 0 ? "none" : "more than one", wish.role);
  }
  const size_t index = best - marks.begin();
  print_note(fmt::format("{}: of its {} arrays, '{}' is taken as {}", path_.string(), names_.size(),
                         names_[index], wish.role));
  return open(index);
}

}  // namespace bitfold

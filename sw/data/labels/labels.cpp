#include "sw/data/labels/labels.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "bitfold/common/error.hpp"
#include "common/progress.hpp"
#include "sw/data/array_source.hpp"
#include "sw/data/labels/class_folders.hpp"
#include "sw/data/labels/label_rows.hpp"
#include "sw/data/pictures/picture_folder.hpp"

namespace bitfold {
namespace {

/// The axes after the first that are longer or shorter than 1.
Shape row_extents(const Shape& shape) {
  Shape extents(shape.begin() + (shape.empty() ? 0 : 1), shape.end());
  std::erase(extents, 1);
  return extents;
}

LabelRows read_label_array(const Path& path, const Samples* samples,
                           const TakesSequence& takes_sequence) {
  const auto suitability = [&](const Shape& shape) {
    if (shape.empty() || (samples != nullptr && shape[0] != std::ptrdiff_t(samples->count())))
      return 0;
    const Shape extents = row_extents(shape);
    if (extents.empty()) return 2;
    const bool are_the_samples =
        samples != nullptr && extents == Shape(1, element_count(samples->sample_shape()));
    return extents.size() == 1 && !are_the_samples ? 1 : 0;
  };
  const auto array = open_array(path, {"the labels", suitability});
  const Shape extents = row_extents(array->shape());
  size_t width = element_count(extents);
  bool is_known = extents.size() <= 1 || takes_sequence(width);
  if (width > 0 && !is_known && takes_sequence(width / extents.back())) {
    width = extents.back();  // A one-hot row for each step.
    is_known = true;
  }
  if (width == 0 || !is_known) {
    throw InputError(
        "{}: has shape {}, but labels are one class number a sample, or one-hot rows, or one of "
        "these for each step of the model's output",
        array->name(), shape_text(array->shape()));
  }
  const Tensor values = array->read_all().cast(DType::kFloat64);
  return {width, {values.data<double>(), values.data<double>() + values.size()}};
}

std::optional<int64_t> hot_column(std::span<const double> row) {
  if (std::ranges::count(row, 1.0) != 1 || std::ranges::count(row, 0.0) != std::ssize(row) - 1)
    return std::nullopt;
  return std::ranges::find(row, 1.0) - row.begin();
}

/// Makes each number a row of its own.
void unfold_sequences(LabelRows& rows) {
  std::vector<size_t> lines;
  for (const size_t line : rows.lines) lines.insert(lines.end(), rows.width, line);
  rows.lines = std::move(lines);
  rows.width = 1;
}

/// A single row is a list of all the labels, unless it is one sample's one-hot row.
void unfold_single_row(LabelRows& rows, const Samples* samples) {
  if (rows.count() != 1 || !rows.files.empty()) return;
  if (samples != nullptr ? samples->count() == 1 : hot_column(rows.values).has_value()) return;
  unfold_sequences(rows);
}

std::vector<int64_t> classes_in(const LabelRows& rows) {
  const auto place = [&](size_t row) {
    return rows.lines.empty() ? fmt::format("label {}", row)
                              : fmt::format("line {}", rows.lines[row]);
  };
  std::vector<int64_t> classes;
  for (size_t row = 0; row < rows.count(); ++row) {
    const auto values = std::span(rows.values).subspan(row * rows.width, rows.width);
    if (rows.width == 1) {
      if (!(values[0] >= 0 && values[0] <= 0x1p53 && values[0] == std::floor(values[0])))
        throw InputError("{}: {} is not a class number", place(row), values[0]);
      classes.push_back(static_cast<int64_t>(values[0]));
    } else if (const auto column = hot_column(values)) {
      classes.push_back(*column);
    } else {
      throw InputError(
          "{}: its {} values are not one-hot (a single 1 among zeros); give one class number a "
          "sample{}",
          place(row), rows.width, rows.lines.empty() ? "" : ", or title their column 'label'");
    }
  }
  return classes;
}

std::vector<int64_t> labels_in(const Path& path, const Samples* samples,
                               const TakesSequence& takes_sequence) {
  const LongStep step("reading the labels");
  LabelRows rows = array_form(path) == ArrayForm::kText
                       ? read_label_table(path)
                       : read_label_array(path, samples, takes_sequence);
  unfold_single_row(rows, samples);
  const bool has_row_a_sample = samples != nullptr && rows.count() == samples->count();
  if (rows.width > 1 && has_row_a_sample && rows.files.empty() && takes_sequence(rows.width))
    unfold_sequences(rows);
  std::vector<int64_t> classes = at_place(path.string(), [&] { return classes_in(rows); });
  const std::vector<Path> pictures = samples != nullptr ? samples->files() : std::vector<Path>();
  if (pictures.empty()) return classes;
  if (rows.files.empty()) {
    if (const auto doubt = doubt_about_order(pictures)) {
      print_warning(fmt::format(
          "{}: the order of the pictures is ambiguous, so these labels may not match them: {}, or "
          "give the labels as a table of file name and label",
          path.string(), *doubt));
    }
    return classes;
  }
  std::vector<int64_t> labels;
  for (const size_t row : at_place(path.string(), [&] { return rows_of_pictures(rows, pictures); }))
    labels.push_back(classes[row]);
  if (labels.size() < classes.size()) {
    print_note(fmt::format("{}: {} of its {} rows name no picture of the input", path.string(),
                           classes.size() - labels.size(), classes.size()));
  }
  return labels;
}

bool never_a_sequence(size_t /*length*/) {
  return false;
}

}  // namespace

std::vector<int64_t> read_labels_or_sequences(const Path& path, const Samples& samples,
                                              const TakesSequence& takes_sequence) {
  return labels_in(path, &samples, takes_sequence);
}

std::vector<int64_t> read_labels(const Path& path) {
  return labels_in(path, nullptr, never_a_sequence);
}

std::vector<int64_t> read_labels(const Path& path, const Samples& samples) {
  return labels_in(path, &samples, never_a_sequence);
}

std::vector<int64_t> labels_from_folders(const Samples& pictures) {
  return classes_of_folders(pictures.files()).labels;
}

}  // namespace bitfold

#pragma once

#include <functional>
#include <string>

#include "bitfold/common/path.hpp"
#include "bitfold/compiler/tensor.hpp"

namespace bitfold {

/// An array that is read some entries of its first axis at a time, wherever it is kept.
class ArraySource {
 public:
  virtual ~ArraySource() = default;

  /// What messages call it.
  virtual std::string name() const = 0;
  virtual DType type() const = 0;
  virtual const Shape& shape() const = 0;
  virtual bool is_idx() const { return false; }

  virtual Tensor read_rows(size_t first, size_t count) = 0;
  virtual Tensor read_all() = 0;
};

class ArrayInMemory : public ArraySource {
 public:
  ArrayInMemory(Tensor array, std::string name)
      : array_(std::move(array)), name_(std::move(name)) {}

  std::string name() const override { return name_; }
  DType type() const override { return array_.type(); }
  const Shape& shape() const override { return array_.shape(); }
  Tensor read_rows(size_t first, size_t count) override { return array_.rows(first, count); }
  Tensor read_all() override { return array_; }

 private:
  Tensor array_;
  std::string name_;
};

/// What to look for in a file that holds several arrays.
struct ArrayWish {
  std::string role;                              ///< For messages, such as "the labels".
  std::function<int(const Shape&)> suitability;  ///< The higher the better; 0 rules an array out.
  std::string name{};  ///< An array of this name is taken if it suits at all.
};

enum class ArrayForm { kNpyOrIdx, kNpz, kOnnxTensor, kText };

/// Throws an InputError for any other file, and says what that is if it can.
ArrayForm array_form(const Path& path);

std::unique_ptr<ArraySource> open_array(const Path& path, const ArrayWish& wish);

}  // namespace bitfold

// Operators on pictures that are other operators with their parameters worked out.
#include "sw/graph/ops/product_ops.hpp"
#include "sw/graph/ops/window.hpp"
#include "sw/import/spelling.hpp"

namespace bitfold {
namespace {

ValueId rewrite_center_crop_pad(GraphBuilder& b, const Node& node) {
  const Shape shape = b.shape(node.input(0));
  const Shape wanted = spell::constant_of(b, node.input(1), "the shape").integers();
  const Axes axes = node.integers("axes", all_axes(shape.size()));
  if (wanted.size() != axes.size()) throw InputError("needs a length for each axis");
  element_count(wanted);
  Shape pads(2 * shape.size());
  for (size_t i = 0; i < axes.size(); ++i) {
    const size_t axis = resolve_axis(axes[i], shape.size());
    pads[axis] = (wanted[i] - shape[axis]) / 2;
    pads[shape.size() + axis] = wanted[i] - shape[axis] - pads[axis];
  }
  return b.apply("Pad", {node.input(0), spell::list(b, pads)});
}

ValueId rewrite_col2im(GraphBuilder& b, const Node& node) {
  const Shape picture = spell::constant_of(b, node.input(1), "the picture's shape").integers();
  const Shape kernel = spell::constant_of(b, node.input(2), "the block's shape").integers();
  const Window window =
      sliding_window(node, with_first_axis(1, with_first_axis(1, picture)), kernel);
  Shape uncovered;
  for (const WindowAxis& axis : window)
    uncovered.push_back((axis.input + axis.pad_begin + axis.pad_end - axis.reach()) % axis.stride);
  Attributes attributes = node.attributes;
  attributes["kernel_shape"] = Tensor::of_integers(kernel);
  attributes["output_padding"] = Tensor::of_integers(uncovered);
  const ValueId blocks =
      spell::reshape_after(b, node.input(0), 2, extents_of(window, &WindowAxis::output));
  return b.apply(kOverlapAdd, {blocks}, attributes);
}

}  // namespace

void add_picture_rewrites(RewriteTable& table) {
  table["CenterCropPad"] = rewrite_center_crop_pad;
  table["Col2Im"] = rewrite_col2im;
}

}  // namespace bitfold

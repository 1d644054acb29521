#pragma once

#include <span>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "hw/spec/ou.hpp"

/// bitfold._native, which bitfold/_native.pyi declares. Arrays cross as bytes, so that one build
/// serves every version of NumPy.
namespace bitfold::python {

namespace py = pybind11;

void bind_mapping(py::module_& module);
void bind_image(py::module_& module);
void bind_pe(py::module_& module);

/// For each OU its rows, its cells column by column, and each column's outputs.
py::list ou_tuples(std::span<const Ou> ous);

}  // namespace bitfold::python

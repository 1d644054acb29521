#include "bitfold/common/version.hpp"
#include "common/settings.hpp"
#include "hw/spec/config/config_key.hpp"
#include "tools/python/native/bindings.hpp"

namespace bitfold::python {
namespace {

void raise_input_error(const std::string& message) {
  PyErr_SetString(py::module_::import("bitfold._errors").attr("InputError").ptr(),
                  printable(message).c_str());
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature
void translate_error(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise_input_error(error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    raise_input_error(error.path1().string() + ": " + error.code().message());
  }
}

py::dict config_values(const Config& config) {
  py::dict values;
  for (const ConfigKey& key : config_keys()) values[py::str(key.name)] = key.get(config);
  return values;
}

/// `values` are a resolved configuration. They share one place, as those of an image do.
Config changed_config(const std::vector<std::pair<std::string, std::string>>& values,
                      const std::vector<std::string>& assignments) {
  std::vector<Setting> settings;
  settings.reserve(values.size() + assignments.size());
  for (const auto& [key, value] : values) settings.push_back({key, {value}, "arch"});
  for (const std::string& text : assignments) settings.push_back(parse_assignment(text));
  return resolve_config(settings);
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  py::register_local_exception_translator(translate_error);
  module.def("version", version);
  py::class_<Config>(module, "Config")
      .def(py::init(&load_config))
      .def(py::init(&changed_config))
      .def("values", config_values)
      .def("slots", [](const Config& config) { return config.arch.slots(); });
  bind_mapping(module);
  bind_image(module);
  bind_pe(module);
}

}  // namespace bitfold::python

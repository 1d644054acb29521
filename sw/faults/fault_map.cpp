#include "sw/faults/fault_map.hpp"

#include <array>
#include <cmath>

#include "common/text.hpp"
#include "hw/spec/stuck_cells.hpp"
#include "sw/data/text/text_table.hpp"

namespace bitfold {
namespace {

constexpr std::array kFaultTitles{"pe", "cu", "row", "column", "stuck"};

/// Other columns, such as row numbers or notes, are passed over.
std::array<size_t, kFaultTitles.size()> find_fault_columns(const TextTable& table,
                                                           const std::string& file) {
  const std::vector<std::string>& titles = table.titles();
  std::array<size_t, kFaultTitles.size()> columns{};
  for (size_t i = 0; i < columns.size(); ++i) {
    if (std::ranges::count(titles, kFaultTitles[i]) != 1) {
      throw InputError(
          "{}:{}: the header needs one column '{}'; a fault map has pe, cu, row, "
          "column and stuck",
          file, table.header_line(), kFaultTitles[i]);
    }
    columns[i] = std::ranges::find(titles, kFaultTitles[i]) - titles.begin();
  }
  return columns;
}

uint32_t place_number(double value, const char* title) {
  if (value >= 0 && value <= UINT32_MAX && value == std::floor(value))
    return static_cast<uint32_t>(value);
  throw InputError("{} is {}, but must be a whole number from 0", title, value);
}

bool is_stuck_on(std::string_view cell) {
  const std::string word = in_lower_case(cell);
  if (word == "on" || word == "1") return true;
  if (word == "off" || word == "0") return false;
  throw InputError("stuck is '{}', but must be on, off, 1 or 0", printable(cell));
}

}  // namespace

FaultMap::FaultMap(const Config& config) {
  const std::string& file = config.devices.fault_map;
  if (file.empty()) return;
  TextTable table(file);
  const auto columns = find_fault_columns(table, file);
  using CellPlace = std::array<uint32_t, 4>;
  std::map<CellPlace, bool> seen;
  do {
    std::array<double, 4> numbers{};
    for (size_t i = 0; i < numbers.size(); ++i) numbers[i] = table.number(columns[i]);
    at_place(fmt::format("{}:{}", file, table.line()), [&] {
      CellPlace place{};
      for (size_t i = 0; i < place.size(); ++i)
        place[i] = place_number(numbers[i], kFaultTitles[i]);
      const ListedFault fault{place[1], place[2], place[3], is_stuck_on(table.cell(columns[4]))};
      check_listed_fault(fault, config.arch, config.devices);
      if (const uint32_t pes = config.arch.chip_pes; pes > 0 && place[0] >= pes)
        throw InputError("there is no PE {}: chip.pes is {}", place[0], pes);
      const auto [known, fresh] = seen.emplace(place, fault.on);
      if (known->second != fault.on) throw InputError("this cell is listed as both on and off");
      if (fresh) by_pe_[place[0]].push_back(fault);
    });
  } while (table.next_row());
}

std::vector<ListedFault> FaultMap::of_pe(uint32_t pe) const {
  const auto found = by_pe_.find(pe);
  return found == by_pe_.end() ? std::vector<ListedFault>() : found->second;
}

}  // namespace bitfold

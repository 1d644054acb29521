#include "tools/html/page.hpp"

#include <map>

#include <fmt/core.h>

#include "bitfold/common/version.hpp"
#include "tools/html/plane_picture.hpp"

namespace bitfold {

const std::map<std::string, std::string_view>& page_files();

namespace {

/// Users' text reaches a page only here. Without a '<' it cannot end its element, and the scripts
/// show it through text nodes and canvases alone.
std::string data_element(const char* id, const Json& data) {
  std::string element = fmt::format(R"(<script type="application/json" id="{}">)", id);
  for (const char letter : data.dump(-1, ' ', false, Json::error_handler_t::replace)) {
    element += letter == '<' ? std::string_view("\\u003c") : std::string_view(&letter, 1);
  }
  return element + "</script>\n";
}

std::string page_of(const std::string& data, std::vector<std::string> scripts) {
  std::string page = fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="bitfold {}">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>bitfold report</title>
<style>
{}</style>
</head>
<body>
<noscript>This report needs JavaScript. The files beside it hold the same figures.</noscript>
<main></main>
{})",
                                 version(), page_files().at("style.css"), data);
  scripts.insert(scripts.begin(), {"chart.min.js", "elements.js", "charts.js"});
  for (const std::string& name : scripts)
    page += fmt::format("<script>\n{}</script>\n", page_files().at(name));
  return page + "</body>\n</html>\n";
}

}  // namespace

std::string run_page(const Json& report, const Program& program) {
  return page_of(
      data_element("report", report) + data_element("plane", plane_picture(program.image)),
      {"plane.js", "mesh.js", "run.js"});
}

std::string comparison_page(const Json& report) {
  return page_of(data_element("report", report), {"pareto.js", "compare.js"});
}

std::string chips_page(const Json& report) {
  return page_of(data_element("report", report), {"chips.js"});
}

std::string sweep_page(const std::string& title, const Table& results, size_t axes) {
  return page_of(data_element("report", {{"title", title}, {"axes", axes}, {"table", results}}),
                 {"pareto.js", "sweep.js"});
}

}  // namespace bitfold

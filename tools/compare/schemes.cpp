#include "tools/compare/schemes.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "common/settings.hpp"
#include "hw/spec/config/python_mappers.hpp"

namespace bitfold {
namespace {

struct Recipe {
  std::string name;
  std::string preset;
  std::vector<std::string> assignments;
};

std::vector<Scheme> schemes_of(const std::vector<Recipe>& recipes, const ConfigChoice& given) {
  std::vector<Scheme> schemes;
  for (const Recipe& recipe : recipes) {
    ConfigChoice choice{architecture_settings(recipe.preset), given.overrides};
    for (const std::string& text : recipe.assignments)
      choice.overrides.push_back(parse_assignment(text));
    schemes.push_back({recipe.name, std::move(choice)});
  }
  return schemes;
}

}  // namespace

std::vector<Scheme> published_schemes(const ConfigChoice& given) {
  std::vector<Recipe> recipes{{"isaac", "isaac"},
                              {"sre", "sre"},
                              {"hoon", "hoon"},
                              {"repim", "repim"},
                              {"repim-twos", "repim", {"weights.encoding=twos"}},
                              {kDenseScheme, "dense"},
                              {kPaperScheme, "paper", {"mapper=paper"}},
                              {"search", "paper", {"mapper=search"}},
                              {"bitfold", "bitfold"}};
  // A mapper of the user's own runs on the paper's hardware.
  for (const std::string& mapper : mapper_names()) {
    if (std::ranges::count(recipes, mapper, &Recipe::name) == 0)
      recipes.push_back({mapper, "paper", {"mapper=" + mapper}});
  }
  for (const std::string& mapper : python_mapper_names())
    recipes.push_back({mapper, "paper", {"mapper=" + mapper}});
  std::vector<Scheme> schemes = schemes_of(recipes, given);
  if (!given.architecture.empty()) schemes.push_back({"--arch " + given.resolve().name, given});
  return schemes;
}

std::vector<Scheme> with_savings(std::vector<Scheme> schemes) {
  for (Scheme& scheme : schemes) {
    for (const char* saving : {"inputs.loop=inner", "inputs.skip_zeros=true"})
      scheme.choice.overrides.push_back(parse_assignment(saving));
  }
  return schemes;
}

std::vector<Scheme> ablation_steps(const ConfigChoice& given) {
  const int fanout = load_config("bitfold").arch.fanout;
  return schemes_of({{kDenseScheme, "dense"},
                     {"+ drop zero columns", "paper", {"mapper=repim"}},
                     {"+ pair columns (paper)", "paper", {"mapper=paper"}},
                     {"+ search", "paper", {"mapper=search"}},
                     {"+ encoding auto", "paper", {"mapper=search", "weights.encoding=auto"}},
                     {fmt::format("+ fan-out {}", fanout), "bitfold", {"inputs.loop=outer"}},
                     {"+ inner loop (bitfold)", "bitfold"}},
                    given);
}

}  // namespace bitfold

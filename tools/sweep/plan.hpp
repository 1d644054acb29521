#pragma once

#include "tools/sweep/fingerprint.hpp"
#include "tools/sweep/spec.hpp"

namespace bitfold::sweep {

struct Point {
  std::vector<std::string> values;  ///< One for each key of the grid.
  size_t subject = 0;
  Config config;
  std::string error;  ///< Why it is invalid; empty if it is not.
  std::string key;    ///< A digest of all that its result depends on.
};

/// Points of one subject that share a compiled image, or, where tiles are sampled, the quantised
/// weights.
using Batch = std::vector<const Point*>;

/// Every point of a grid, resolved.
class Plan {
 public:
  explicit Plan(Spec spec);

  const Spec& spec() const { return spec_; }
  const std::vector<Point>& points() const { return points_; }

  /// Throws an InputError if a file of the subject is no longer what the keys stand for.
  void require_unchanged(size_t subject) const;

  /// In the order of their first points.
  std::vector<Batch> batches(const std::vector<const Point*>& points) const;

 private:
  std::string digest_of_file(const Path& path);
  std::string identify(const Subject& subject);

  Spec spec_;
  std::map<Path, Fingerprint> fingerprints_;
  std::vector<Point> points_;
};

/// The batch in groups that differ in prices alone, so that one simulation serves a group.
std::vector<Batch> group_by_simulation(const Batch& batch);

}  // namespace bitfold::sweep

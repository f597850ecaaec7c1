#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <splinefem/meshes/domain.hpp>
#include <splinefem/meshes/geometry/sketch.hpp>
#include <splinefem/meshes/outline.hpp>

namespace splinefem::detail {

struct Site {
  Point position{};
  Point normal{};  ///< of unit length, or zero
};

struct RegionPoint {
  int region = 0;
  Point position{};
};

/// Two regions that meet, and a point where they do.
struct RegionContact {
  std::array<int, 2> regions{};
  Point position{};
};

/// An interface whose two sides have labels.
struct Seam {
  std::array<std::string, 2> labels;
  std::string description;  ///< "between side 2 of patch 1 and side 1 of patch 2"
  std::vector<Site> sites;
};

/// A boundary of straight edges, which may stand for curves. Edge k is piece k.
struct PolygonalBoundary {
  std::span<const Point> vertices{};
  std::span<const Triangulation::BoundaryEdge> edges{};

  bool empty() const { return edges.empty(); }
  std::array<Point, 2> ends(int piece) const {
    return {vertices[edges[piece].vertices[0]], vertices[edges[piece].vertices[1]]};
  }
};

/// How messages speak of a kind of geometry. A phrase that does not apply is empty.
struct Vocabulary {
  std::string piece;             ///< "boundary edge"
  std::string piece_labels{};    ///< the range of those that exist
  std::string region_labels{};   ///< likewise
  std::string group_prefix{};    ///< before a region group's number, where a bare one is a label
  std::string boundary_group{};  ///< "physical curve"
  std::string region_group{};    ///< "physical surface"
  std::string no_groups{};       ///< why there may be none at all
};

/// What a problem can ask of a domain of any kind. The boundary is made of pieces and the inside of
/// regions, both counted from 0. Groups name sets of them; a label names a single one.
class Geometry {
 public:
  virtual ~Geometry() = default;

  virtual int dimension() const = 0;
  virtual Bounds bounds() const = 0;
  virtual Vocabulary vocabulary() const = 0;

  virtual const std::vector<Group>& boundary_groups() const = 0;
  virtual const std::vector<Group>& region_groups() const = 0;
  virtual std::span<const Triangulation::IdleGroup> idle_groups() const { return {}; }
  /// The boundary groups, then each piece that has a label as a group of that name.
  std::vector<Group> groups_and_labelled_pieces() const;

  virtual int piece_count() const = 0;
  /// Such as "1:2" for "PATCH:SIDE"; empty if pieces have no labels.
  virtual std::string piece_label(int /*piece*/) const { return {}; }
  /// Throws InputError for the label of something that is not on the boundary.
  virtual std::optional<int> piece_labelled(const std::string& /*label*/) const { return {}; }
  /// All over a piece, from just inside one end to just inside the other, with outward normals.
  virtual std::vector<Site> sites_on(int piece) const = 0;
  /// Empty if the pieces are exact.
  virtual PolygonalBoundary polygon() const { return {}; }

  /// Those in use, ascending.
  virtual std::vector<int> regions() const = 0;
  virtual std::optional<int> region_labelled(const std::string& /*label*/) const { return {}; }
  /// "patch 2", or "the region 'core'".
  virtual std::string describe_region(int region) const = 0;
  /// At least one for each two regions that share more than a corner.
  virtual std::vector<RegionContact> region_contacts() const = 0;
  virtual std::vector<Seam> seams() const { return {}; }

  /// About `count` points inside, off the round positions at which formulas may be singular.
  virtual std::vector<RegionPoint> samples(int count) const = 0;
  /// Just `count` points to start searches from, spread evenly in or round the domain.
  virtual std::vector<Point> seeds(int count) const = 0;
  /// Tells whether a point is inside. It may answer either way within `tolerance` of the boundary.
  virtual std::function<bool(const Point&)> inside_test(double tolerance) const = 0;

  virtual Sketch sketch() const = 0;
};

/// The domain must outlive the result, and all that it hands out.
std::unique_ptr<Geometry> geometry_of(const Domain& domain);
std::unique_ptr<Geometry> geometry_of(const Domain&&) = delete;
std::unique_ptr<Geometry> geometry_of(const Outline& outline);
std::unique_ptr<Geometry> geometry_of(const Outline&&) = delete;

/// The number, from 1, that a name or a label spells.
std::optional<int> as_number(std::string_view text);

}  // namespace splinefem::detail

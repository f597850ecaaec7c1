#pragma once

#include <array>
#include <vector>

#include <splinefem/meshes/disjoint_sets.hpp>
#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem::detail {

/// The distances by which strokes are joined.
struct JoinDistances {
  double exact = 0;      ///< points this close differ by rounding alone
  double speck = 0;      ///< a piece this short, beside far longer ones, is noise
  double tolerance = 0;  ///< gaps this wide are closed
  double near_miss = 0;  ///< ends this close were meant to meet
};

/// A part of an arc of a stroke.
struct Strand {
  BezierArc arc;  ///< as drawn; its ends move to the nodes only when it becomes part of a chain
  const BezierArc* source = nullptr;
  int stroke = 0;
  std::array<double, 2> range{0, 1};  ///< of the source's parameter
  std::array<int, 2> nodes{};

  Strand part(double from, double to) const;
};

/// Strands as a graph. End 2 s is the start of strand s, and 2 s + 1 its finish. An end also
/// stands for its strand as walked from there.
struct Network {
  std::vector<Point> nodes{};
  std::vector<Strand> strands{};

  const Strand& strand_of(int end) const { return strands[end / 2]; }
  int node_of(int end) const { return strand_of(end).nodes[end % 2]; }
  double chord_of(int end) const;
  std::vector<std::vector<int>> ends_at_nodes() const;
  /// Those that meet no other.
  std::vector<int> loose_ends() const;
  std::vector<Point> places_of(const std::vector<int>& ends) const;
};

/// Adds those of a stroke, which must outlive them.
void add_strands(std::vector<Strand>& strands, const PlaneCurve& stroke, int number);

/// With one node for ends that coincide, and without doubled strands.
Network welded(std::vector<Strand> strands, const JoinDistances& distances);

/// Makes each set one node, at its lowest member, and drops the strands that vanish or then double
/// an earlier one.
void merge_nodes(Network& network, DisjointSets& sets, double tolerance);

struct StrandCut {
  int strand = 0;
  double parameter = 0;
  int node = 0;
};

/// Divides strands at nodes, and drops the parts that double others.
void cut_strands(Network& network, std::vector<StrandCut> cuts, double tolerance);

/// Closes gaps, and makes nodes where strands overlap, abut or overshoot each other.
void mend(Network& network, const JoinDistances& distances);

/// The arcs of a walk, which meet to the last bit, and are whole again where they were cut.
std::vector<BezierArc> arcs_of_walk(const Network& network, std::vector<int> walk);

}  // namespace splinefem::detail

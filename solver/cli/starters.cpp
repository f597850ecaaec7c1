#include <splinefem/solver/cli/starters.hpp>

#include <splinefem/basis/errors.hpp>

namespace splinefem::detail {
namespace {

constexpr std::string_view poisson =
    R"toml(# -div(k grad u) + c u = f. Solve it with: splinefem run THIS_FILE
# Any real number may be a formula in quotes. Units are yours.
title = "Heated sheet"

[parameters]                  # names for formulas; change one with --set parameters.heat=20
heat = 10

[problem]
equation = "poisson"
analysis = "static"           # or "modes"

[geometry]
shape = "rectangle"           # interval, rectangle, box, disk, annulus; or file = "mesh.msh"
size = [2.0, 1.0]

[basis]
accuracy = 0.01               # the mesh is refined until every result is within 1%

[material]
conductivity = 1              # k
reaction = 0                  # c

[load]
source = "heat * sin(pi * y)" # f

# Sides that no entry selects have no flux. "splinefem check THIS_FILE" lists their names.
[[boundary]]
on = ["left", "bottom", "top"]
type = "dirichlet"            # u = value
value = 0

[[boundary]]
on = "right"
type = "robin"                # k du/dn + coefficient u = value; "neumann" has no coefficient
coefficient = 5
value = 0

[[probe]]
name = "centre"
at = [1.0, 0.5]

# With a known solution, the source and the boundary values that you leave out are derived from
# it, and the errors are reported.
# [exact]
# solution = "sin(pi * x) * sin(pi * y)"
)toml";

constexpr std::string_view plate =
    R"toml(# A plate in bending. Solve it with: splinefem run THIS_FILE
# Any real number may be a formula in quotes. Units are yours; these are N, m, kg and s.
title = "Steel plate"

[parameters]                  # names for formulas; change one with --set parameters.t=0.02
t = 0.01

[problem]
equation = "kirchhoff"        # thin; "mindlin" for thick plates
analysis = "static"           # or "modes", or "buckling" under load.membrane

[geometry]
shape = "rectangle"           # rectangle, disk, annulus; or file = "mesh.msh"
size = [2.0, 1.0]

[basis]
accuracy = 0.01               # the mesh is refined until every result is within 1%

[material]
young = 210e9
poisson_ratio = 0.3
thickness = "t"
# density = 7850              # for modes

[load]
pressure = 1e4                # or a formula such as "1e4 * (1 + x)"; w is positive along it
# membrane = [-1e5, 0, 0]     # Nx, Ny, Nxy; tension is positive

# [[load.point]]
# at = [0.5, 0.5]
# force = 1000

# Edges that no entry selects are free. "splinefem check THIS_FILE" lists their names.
[[boundary]]
on = "all"                    # or a list such as ["left", "top"]
type = "clamped"              # clamped, simply_supported, symmetry, free

# [[support]]                 # a column
# at = [1.5, 0.5]

[[probe]]
name = "centre"
at = [1.0, 0.5]
)toml";

}  // namespace

std::string_view starter(const std::string& kind) {
  if (kind == "poisson") return poisson;
  if (kind == "plate") return plate;
  throw InputError("init: there is no starter '" + kind + "'; choose poisson or plate");
}

}  // namespace splinefem::detail

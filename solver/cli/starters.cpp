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

constexpr std::string_view slab =
    R"toml(# A floor on walls and columns. Solve it with: splinefem run THIS_FILE
# "splinefem check THIS_FILE" draws what it has understood. Units are yours; these are N, m and kg.
title = "Concrete floor"

[problem]
equation = "kirchhoff"        # thin; "mindlin" for thick plates

[geometry]
outline = [[0, 0], [12, 0], [12, 6], [0, 6]]
# holes = [{ origin = [2, 2], size = [1.5, 1] }]
# file = "floor.dxf"          # then each curve in this file may be a layer: along = "WALLS"

[material]
young = 33e9
poisson_ratio = 0.2
thickness = 0.24
density = 2500

[[support]]
name = "wall"
along = [[12, 0], [0, 0], [0, 6]]
# stiffness = 1e9             # per length; rigid if not given
# rotational_stiffness = inf  # clamps
# lifts = true                # it only pushes

[[support]]
name = "columns"
over = [{ centre = [6, 5.7], size = [0.4, 0.4] }, { centre = [11.7, 5.7], size = [0.4, 0.4] }]

# [[beam]]
# along = [[0, 5.7], [12, 5.7]]
# bending = 2e8               # EI
# torsion = 5e7               # GJ

[[case]]
name = "dead"
gravity = 9.81                # the floor's own weight
pressure = 1500

[[case.line]]
along = [[9, 0], [9, 4]]
force = 4000

[[case]]
name = "live"

[[case.area]]
over = { origin = [6, 0], size = [6, 6] }
pressure = 3000

[[combination]]
name = "service"
factors = { dead = 1, live = 1 }

[[combination]]
name = "ultimate"
factors = { dead = 1.35, live = 1.5 }

[[probe]]
name = "column"
at = [6, 5.7]
)toml";

}  // namespace

std::string_view starter(const std::string& kind) {
  if (kind == "poisson") return poisson;
  if (kind == "plate") return plate;
  if (kind == "slab") return slab;
  throw InputError("init: there is no starter '" + kind + "'; choose poisson, plate or slab");
}

}  // namespace splinefem::detail

// Two unit squares: the west one of clockwise triangles, the east one of quadrilaterals.
// Groups overlap, one has no name, and "joint" is not on the boundary.
//   gmsh -2 two_bays.geo -o two_bays.msh
//   gmsh -2 two_bays.geo -o two_bays_binary.msh -bin -order 2 -save_parametric
//   gmsh -2 two_bays.geo -o two_bays_v2.msh -format msh22 -order 2
//   gmsh -2 two_bays.geo -o two_bays_v2_binary.msh -format msh22 -bin
h = 0.5;
Point(1) = {0, 0, 0, h}; Point(2) = {1, 0, 0, h}; Point(3) = {2, 0, 0, h};
Point(4) = {2, 1, 0, h}; Point(5) = {1, 1, 0, h}; Point(6) = {0, 1, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {-6, -5, -7, -1}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 3;
Transfinite Surface{1, 2};
Recombine Surface{2};
Physical Curve("left", 1) = {6};
Physical Curve("outer rim", 2) = {1:6};
Physical Curve("joint", 3) = {7};
Physical Curve(7) = {-3};
Physical Surface("west", 10) = {1};
Physical Surface("slab", 11) = {1, 2};

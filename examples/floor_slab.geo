// A floor of 14 m by 9 m with a round bay, a stair opening, a lift core and a service hole.
// gmsh -2 floor_slab.geo
h = 0.7;
Point(1) = {0, 0, 0, h}; Point(2) = {14, 0, 0, h}; Point(3) = {14, 6, 0, h};
Point(4) = {8, 6, 0, h / 2}; Point(5) = {8, 9, 0, h}; Point(6) = {0, 9, 0, h};
Point(7) = {14, 3, 0, h}; Point(8) = {17, 3, 0, h};
Line(1) = {1, 2}; Circle(2) = {2, 7, 8}; Circle(3) = {8, 7, 3};
Line(4) = {3, 4}; Line(5) = {4, 5}; Line(6) = {5, 6}; Line(7) = {6, 1};
Curve Loop(1) = {1:7};

Point(11) = {1.5, 5, 0, h / 2}; Point(12) = {3, 5, 0, h / 2};
Point(13) = {3, 8, 0, h / 2}; Point(14) = {1.5, 8, 0, h / 2};
Line(11) = {11, 12}; Line(12) = {12, 13}; Line(13) = {13, 14}; Line(14) = {14, 11};
Curve Loop(2) = {11:14};

Point(21) = {5, 3, 0, h / 2}; Point(22) = {7, 3, 0, h / 2};
Point(23) = {7, 5, 0, h / 2}; Point(24) = {5, 5, 0, h / 2};
Line(21) = {21, 22}; Line(22) = {22, 23}; Line(23) = {23, 24}; Line(24) = {24, 21};
Curve Loop(3) = {21:24};

Point(30) = {10, 2, 0}; Point(31) = {10.5, 2, 0, h / 3}; Point(32) = {9.5, 2, 0, h / 3};
Circle(31) = {31, 30, 32}; Circle(32) = {32, 30, 31};
Curve Loop(4) = {31, 32};

Plane Surface(1) = {1:4};
Physical Curve("walls") = {1, 4:7};
Physical Curve("bay") = {2, 3};
Physical Curve("stair") = {11:14};
Physical Curve("core") = {21:24};
Physical Curve("services") = {31, 32};
Physical Surface("floor") = {1};

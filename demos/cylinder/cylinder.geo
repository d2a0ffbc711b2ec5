// Schäfer and Turek's channel, 2.2 × 0.41, with a cylinder of radius 0.05 at (0.2, 0.2).
// All elements are quadrilaterals: rings around the cylinder fill a square, and a grid fills
// the rest of the channel. Make the mesh with
//
//     gmsh -2 -format msh22 cylinder.geo
//
// The edges on the cylinder are straight here; `curved` in the constants makes them exact.

around = 2; // elements along a quarter of the cylinder
rings  = 2; // elements from the cylinder to the square
wake   = 6; // elements from the square to the outlet

r = 0.05 / Sqrt(2);
x[] = {0, 0.1, 0.3, 2.2};
y[] = {0, 0.1, 0.3, 0.41};
nx[] = {1, around, wake};
ny[] = {1, around, 1};
growth[] = {1, 1, 1.5};

// A grid of 4 × 4 points, whose middle block is the square.
For i In {0:3}
  For j In {0:3}
    Point(100 + 10*i + j) = {x[i], y[j], 0};
  EndFor
EndFor
For i In {0:2}
  For j In {0:3}
    Line(100 + 10*i + j) = {100 + 10*i + j, 110 + 10*i + j};
    Transfinite Curve{100 + 10*i + j} = nx[i] + 1 Using Progression growth[i];
    Line(200 + 10*j + i) = {100 + 10*j + i, 101 + 10*j + i};
    Transfinite Curve{200 + 10*j + i} = ny[i] + 1;
  EndFor
EndFor
For i In {0:2}
  For j In {0:2}
    If (i != 1 || j != 1)
      n = 10*i + j;
      Curve Loop(100 + n) = {100 + n, 210 + n, -(101 + n), -(200 + n)};
      Plane Surface(100 + n) = {100 + n};
    EndIf
  EndFor
EndFor

// Four blocks between the cylinder and the square.
Point(9) = {0.2, 0.2, 0};
Point(1) = {0.2 - r, 0.2 - r, 0};
Point(2) = {0.2 + r, 0.2 - r, 0};
Point(3) = {0.2 + r, 0.2 + r, 0};
Point(4) = {0.2 - r, 0.2 + r, 0};
corner[] = {111, 121, 122, 112};
edge[] = {111, 221, -112, -211};
For k In {0:3}
  Circle(1 + k) = {1 + k, 9, 1 + (k + 1) % 4};
  Line(5 + k) = {1 + k, corner[k]};
EndFor
For k In {0:3}
  Curve Loop(1 + k) = {5 + k, edge[k], -(5 + (k + 1) % 4), -(1 + k)};
  Plane Surface(1 + k) = {1 + k};
EndFor
Transfinite Curve{1:4} = around + 1;
Transfinite Curve{5:8} = rings + 1 Using Progression 1.8;

Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("inlet") = {200:202};
Physical Curve("outlet") = {230:232};
Physical Curve("wall") = {100, 110, 120, 103, 113, 123};
Physical Curve("cylinder") = {1:4};
Physical Surface("fluid") = {Surface{:}};

// A dielectric slab in WR-90, in hexahedra that are skewed on purpose: opposite edges are graded in opposite ways.
// Make the mesh with:  gmsh -3 -format msh41 skewed-mesh.geo
a = 22.86;
b = 10.16;
z() = {0, 12, 18, 30};  // port 1, the two faces of the slab, port 2
layers() = {3, 3, 3};
corner_x() = {0, a, a, 0};
corner_y() = {0, 0, b, b};

For k In {0 : 3}
  For i In {0 : 3}
    Point(10 * k + i + 1) = {corner_x(i), corner_y(i), z(k)};
  EndFor
  For i In {0 : 3}
    Line(10 * k + i + 1) = {10 * k + i + 1, 10 * k + (i + 1) % 4 + 1};
    Transfinite Curve{10 * k + i + 1} = (i % 2 ? 3 : 6) Using Progression (k % 2 ? 1.2 : 1 / 1.2);
  EndFor
  Curve Loop(k + 1) = {10 * k + 1 : 10 * k + 4};
  Plane Surface(k + 1) = {k + 1};
EndFor

For k In {0 : 2}
  For i In {0 : 3}
    Line(10 * k + i + 101) = {10 * k + i + 1, 10 * k + i + 11};
    Transfinite Curve{10 * k + i + 101} = layers(k) + 1 Using Progression (i % 2 ? 1.5 : 1 / 1.5);
  EndFor
  For i In {0 : 3}
    n = 10 * k + i + 1;
    Curve Loop(n + 100) = {n, 10 * k + (i + 1) % 4 + 101, -(n + 10), -(n + 100)};
    Plane Surface(n + 100) = {n + 100};
  EndFor
  Surface Loop(k + 1) = {k + 1, k + 2, 10 * k + 101 : 10 * k + 104};
  Volume(k + 1) = {k + 1};
EndFor

Transfinite Surface{:};
Recombine Surface{:};
Transfinite Volume{:};

Physical Volume("guide") = {1, 3};
Physical Volume("slab") = {2};
Physical Surface("in") = {1};
Physical Surface("out") = {4};
Physical Surface("walls") = {101 : 104, 111 : 114, 121 : 124};

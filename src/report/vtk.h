// Meshes and fields as VTK unstructured grids (.vtu), for ParaView. Lengths are in the case's unit. The whole model is
// written: mirror images are unfolded, and a layer one cell thick has its true height.
#ifndef SW_REPORT_VTK_H
#define SW_REPORT_VTK_H

#include "study/study.h"

// The cells, with `material` and `quality`, and the faces that carry something, with `material` and `port`.
SwStatus sw_vtk_write_mesh(const char *path, const SwModel *model, const SwMesh *mesh, SwError *error);

// The cells, with `material`, and the real part, imaginary part and magnitude of E (V/m) and of H (A/m).
SwStatus sw_vtk_write_field(const char *path, const SwModel *model, const SwMesh *mesh, const SwField *field,
                            SwError *error);

#endif

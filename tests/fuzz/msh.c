// The reader of Gmsh's mesh files, and what makes cells of a mesh that it accepts.
#include "fuzz.h"
#include "mesh/mesher.h"

SwStatus fuzz_parse(SwPool *pool, const char *bytes, size_t size, SwError *error) {
    const char *text = sw_pool_print(pool,
                                     "units: mm\nfrequency: [1 GHz]\nbackground: air\nboundaries: {x: pml}\n"
                                     "mesh: {file: '%s', groups: {guide: air, walls: pec}}\n"
                                     "ports: [{type: waveguide, group: in}]\n",
                                     fuzz_file(pool, "a.msh", bytes, size));
    SW_REQUIRE_MEMORY(text);
    SwModel model;
    SwMesher *mesher;
    SwMesh mesh;
    SW_TRY(sw_model_read_text(pool, text, "a.yaml", (SwSettings){0}, &model, error));
    SW_TRY(sw_mesher_create(pool, &model, (SwShortcuts){0}, NULL, &mesher, error));
    return sw_mesher_build(pool, mesher, 2, &mesh, error);
}

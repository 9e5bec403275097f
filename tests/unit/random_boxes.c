// Random boxes and sheets with whole coordinates, many of them mirrored: the mesh must hold just what painting a
// lattice of unit cubes gives, whatever faces the mesher took for hidden and whatever mirrors it found.
#include "meshing.h"

enum { SIZE = 6, CUBES = SIZE * SIZE * SIZE, AIR = 0, GLASS, COPPER };

typedef struct {
    int cube[CUBES];      // the material
    bool sheet[3][CUBES]; // on the low face of a cube across each axis
    const char *text;
} Lattice;

static const int stride[3] = {1, SIZE, SIZE *SIZE};

static void paint(Lattice *lattice, int material, const int low[3], const int high[3]) {
    const char *const names[] = {"air", "glass", "copper"};
    const char *range[3];
    for (int a = 0; a < 3; a++)
        range[a] =
            low[a] == high[a] ? sw_pool_print(pool, "%d", low[a]) : sw_pool_print(pool, "[%d, %d]", low[a], high[a]);
    lattice->text = sw_pool_print(pool, "%s- {material: %s, box: {x: %s, y: %s, z: %s}}\n", lattice->text,
                                  names[material], range[0], range[1], range[2]);
    for (int c = 0; c < CUBES; c++) {
        int inside = 0, flat = -1;
        for (int a = 0; a < 3; a++) {
            const int at = c / stride[a] % SIZE;
            inside += at == low[a] || (at > low[a] && at < high[a]);
            flat = low[a] == high[a] ? a : flat;
        }
        for (int a = 0; a < 3 && inside == 3; a++)
            if (a == flat || (flat < 0 && c / stride[a] % SIZE > low[a]))
                lattice->sheet[a][c] = a == flat;
        if (inside == 3 && flat < 0)
            lattice->cube[c] = material;
    }
}

static void paint_at_random(Lattice *lattice, int mirror) {
    int low[3], high[3];
    const int flat = (int)random_uniform(0, 8), material = flat < 3 ? COPPER : (int)random_uniform(0, 3);
    for (int a = 0; a < 3; a++) {
        low[a] = (int)random_uniform(a == flat, SIZE);
        high[a] = a == flat ? low[a] : (int)random_uniform(low[a] + 1, SIZE + 1);
    }
    paint(lattice, material, low, high);
    if (random_uniform(0, 1) < 0.2)
        return;
    const int image = SIZE - high[mirror];
    high[mirror] = SIZE - low[mirror];
    low[mirror] = image;
    paint(lattice, material, low, high);
}

// The area of copper that the field meets.
static int copper_faces(const Lattice *lattice) {
    int count = 0;
    for (int i = 0; i < 3 * CUBES; i++) {
        const int a = i / CUBES, c = i % CUBES;
        if (c / stride[a] % SIZE == 0)
            continue;
        const int open = (lattice->cube[c] != COPPER) + (lattice->cube[c - stride[a]] != COPPER);
        count += open == 1 || lattice->sheet[a][c] ? open : 0;
    }
    return count;
}

static void check_cubes(const Meshed *meshed, const Lattice *lattice) {
    double filled[CUBES] = {0};
    for (int cell = 0; cell < meshed->mesh.cell_count; cell++) {
        const SwHexahedron h = sw_mesh_hexahedron(&meshed->mesh, cell);
        const bool glass = strcmp(meshed->model.materials[meshed->mesh.cells[cell].material].name, "glass") == 0;
        for (int c = 0; c < CUBES; c++) {
            double overlap = 1;
            for (int a = 0; a < 3 && overlap > 0; a++) {
                const int at = c / stride[a] % SIZE;
                overlap *= fmax(0, fmin(1e3 * fmax(h.vertex[0][a], h.vertex[7][a]), at + 1) -
                                       fmax(1e3 * fmin(h.vertex[0][a], h.vertex[7][a]), at));
            }
            filled[c] += glass == (lattice->cube[c] == GLASS) ? overlap : -overlap;
        }
    }
    for (int c = 0; c < CUBES; c++)
        CHECK_NEAR(filled[c], lattice->cube[c] != COPPER, 1e-9);
}

static void meshes_match_the_painted_lattice(void) {
    int meshed_count = 0;
    for (int trial = 0; trial < 100; trial++) {
        Lattice lattice = {.text = "units: mm\nfrequency: [1 GHz]\nmaterials: {glass: {epsilon: 4}}\nsolids:\n"};
        paint(&lattice, AIR, (const int[]){0, 0, 0}, (const int[]){SIZE, SIZE, SIZE});
        for (int count = 0; count <= trial % 4; count++)
            paint_at_random(&lattice, trial % 3);
        Meshed meshed;
        if (try_mesh(lattice.text, NO_SHORTCUTS, 1, &meshed) != SW_OK) {
            CHECK(strstr(error->message, "would vanish") || strstr(error->message, "conductor everywhere"));
            continue;
        }
        check_mesh(&meshed.mesh);
        check_cubes(&meshed, &lattice);
        if (strstr(lattice.text, "copper"))
            CHECK_NEAR(wall_area(&meshed, "copper"), copper_faces(&lattice), 1e-9);
        meshed_count++;
    }
    CHECK(meshed_count > 70);
}

TESTS(meshes_match_the_painted_lattice)

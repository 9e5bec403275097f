#include "check.h"

#include "base/json.h"
#include "base/markup.h"
#include "base/text.h"
#include "report/pictures.h"
#include "report/report.h"
#include "report/svg.h"
#include "report/traces.h"

#include <unistd.h>

// A guide of 20 × 10 × 30 mm with a block of ceramic, and a block of metal 4 mm high on its floor.
static const char *const GUIDE = "units: mm\n"
                                 "frequency: [10 GHz]\n"
                                 "materials: {ceramic: {epsilon: 2}}\n"
                                 "solids:\n"
                                 "  - {material: air, box: {x: [0, 20], y: [0, 10], z: [0, 30]}}\n"
                                 "  - {material: ceramic, box: {x: [8, 12], y: [6, 9], z: [10, 20]}}\n"
                                 "  - {material: pec, box: {x: [5, 15], y: [0, 4], z: [12, 18]}}\n"
                                 "ports:\n"
                                 "  - {type: waveguide, x: [0, 20], y: [0, 10], z: 0}\n"
                                 "  - {type: waveguide, x: [0, 20], y: [0, 10], z: 30}\n";

static SwModel model;

static SwMesh mesh_of_guide(bool mirrors, int divisions) {
    SwMesher *mesher;
    SwMesh mesh;
    CHECK_OK(sw_model_read_text(pool, GUIDE, "guide.yaml", (SwSettings){0}, &model, error));
    CHECK_OK(sw_mesher_create(pool, &model, (SwShortcuts){.mirrors = mirrors}, NULL, &mesher, error));
    CHECK_OK(sw_mesher_build(pool, mesher, divisions, &mesh, error));
    return mesh;
}

static const char *text_of(const char *path) {
    SwText text;
    CHECK_OK(sw_read_bytes(pool, path, 1 << 26, &text, error));
    return text.bytes;
}

static int occurrences(const char *text, const char *part) {
    int count = 0;
    for (text = strstr(text, part); text; text = strstr(text + 1, part))
        count++;
    return count;
}

static double enclosed_area(const SwLines *loops) {
    double sum[3] = {0}, part[3];
    for (const SwLine *loop = loops->line; loop < loops->line + loops->count; loop++)
        for (int i = loop->first + 1; i < loop->first + loop->count; i++) {
            sw_cross3(loops->point[i - 1], loops->point[i], part);
            for (int a = 0; a < 3; a++)
                sum[a] += part[a] / 2;
        }
    return sqrt(sw_dot3(sum, sum));
}

static void values_take_the_right_prefix(void) {
    CHECK(strcmp(sw_si(10.25e9, 4, "Hz").text, "10.25 GHz") == 0);
    CHECK(strcmp(sw_si(999.96e6, 4, "Hz").text, "1 GHz") == 0);
    CHECK(strcmp(sw_si(-0.0123, 2, "s").text, "-12 ms") == 0);
    CHECK(strcmp(sw_si(423e6, 2, "B").text, "420 MB") == 0);
    CHECK(strcmp(sw_si(99.7e6, 2, "B").text, "100 MB") == 0);
    CHECK(strcmp(sw_si(0, 3, "W").text, "0 W") == 0);
}

static void text_stays_text(void) {
    const char *hostile = "</script>\"\\\n\xff\xed\xa0\x80µ";
    FILE *stream = fopen(scratch_path("text"), "w");
    CHECK(stream);
    SwJson json = {.stream = stream};
    sw_json_object(&json, NULL);
    sw_json_text(&json, "a", hostile);
    sw_json_numbers(&json, "b", 2, (double[]){0.5, INFINITY});
    sw_json_end(&json);
    sw_markup_text(stream, hostile);
    sw_write_base64(stream, "foob", 4);
    sw_write_base64(stream, "fooba", 5);
    fclose(stream);
    CHECK(strcmp(text_of(scratch_path("text")), "{\"a\": \"\\u003c/script>\\\"\\\\\\u000a����µ\", \"b\": [0.5, null]}\n"
                                                "&#60;/script&#62;&#34;\\ ����µZm9vYg==Zm9vYmE=") == 0);
}

// The mesh's vertices are shaken, so that the plane cuts cells at their corners in every way.
static void a_slice_of_skewed_cells_has_the_true_area(void) {
    SwMesh mesh = mesh_of_guide(false, 2);
    for (int v = 0; v < mesh.vertex_count; v++)
        mesh.vertex[v][1] += 0.05 * mesh.vertex[v][0] + 0.03 * mesh.vertex[v][2];
    SwStage stage;
    CHECK_OK(sw_stage_create(pool, &model, &mesh, &stage, error));
    const double heights[] = {2.5e-3, 6.6e-3, 8e-3}, areas[] = {540e-6, 600e-6, 600e-6};
    for (int i = 0; i < SW_COUNT(heights); i++) {
        SwSlice slice;
        CHECK_OK(sw_slice_cut(pool, &stage, heights[i], &slice, error));
        CHECK_NEAR(enclosed_area(&slice.outline), areas[i], 1e-12);
        CHECK(slice.outline.count == (i == 0 ? 2 : 1));
    }
}

// Three boxes and two ports, whose sizes are known.
static void creases_are_the_models_edges_with_or_without_mirrors(void) {
    const double housing = 4 * (20 + 10 + 30) + 2 * (10 + 6), ports = 4 * (20 + 10);
    const double ceramic = 4 * (4 + 3 + 10), metal = 4 * (10 + 4 + 6);
    for (int mirrors = 0; mirrors < 2; mirrors++) {
        const SwMesh mesh = mesh_of_guide(mirrors, 2);
        SwPictures pictures;
        CHECK_OK(sw_pictures_prepare(pool, &model, &mesh, &pictures, error));
        const SwLines *creases = &pictures.surface.creases;
        double length = 0;
        for (const SwLine *line = creases->line; line < creases->line + creases->count; line++) {
            CHECK(line->count == 2);
            for (int a = 0; a < 3; a++)
                length += fabs(creases->point[line->first + 1][a] - creases->point[line->first][a]);
        }
        CHECK(sw_mirrors_image_count(&mesh.mirrors) == (mirrors ? 4 : 1));
        CHECK_NEAR(1e3 * length * sw_mirrors_image_count(&mesh.mirrors), housing + ports + ceramic + metal, 1e-9);
        CHECK(strcmp(pictures.place, "y = 7.5 mm") == 0);
    }
}

static void the_picture_of_a_large_mesh_is_small(void) {
    const int base = mesh_of_guide(false, 1).cell_count;
    const SwMesh mesh = mesh_of_guide(false, (int)ceil(cbrt(300000.0 / base)));
    CHECK(mesh.cell_count >= 300000);
    CHECK_OK(sw_mesh_picture_write(scratch_path("mesh.svg"), &model, &mesh, error));
    const char *picture = text_of(scratch_path("mesh.svg"));
    CHECK(strlen(picture) < 30000);
    CHECK(occurrences(picture, "class='port'") == 4 && strstr(picture, "class='cells'"));
}

static SwNetwork network_with_rising_transmissions(int ports) {
    SwNetwork network;
    CHECK_OK(sw_network_create(pool, ports, 3, &network, error));
    for (int f = 0; f < 3; f++) {
        network.frequency[f] = 1e9 * (f + 1);
        for (int to = 0; to < ports; to++)
            sw_network_matrix(&network, f)[to * ports] = 0.01 * (to + 1) * cexp(-I * 2 * SW_PI * 0.25 * f);
    }
    return network;
}

static void the_reflection_and_the_strongest_transmissions_come_first(void) {
    const SwNetwork network = network_with_rising_transmissions(16);
    const SwTraces traces = sw_first_traces(&(SwReport){.set_count = 1, .sets = &(SwCurves){.network = &network}});
    CHECK(traces.from == 0 && traces.count == 8 && traces.to[0] == 0);
    for (int i = 1; i < 8; i++)
        CHECK(traces.to[i] == 8 + i);
}

// A quarter turn for each GHz is 0.25 ns.
static void the_plot_of_delay_has_the_right_scale(void) {
    const SwNetwork network = network_with_rising_transmissions(2);
    const SwReport report = {.title = "line", .set_count = 1, .sets = &(SwCurves){.network = &network}};
    CHECK_OK(sw_plot_write(scratch_path("delay.svg"), &report, SW_PLOT_DELAY, error));
    const char *plot = text_of(scratch_path("delay.svg"));
    CHECK(strstr(plot, ">0.25<") && strstr(plot, ">S21<") && occurrences(plot, "class='trace'") == 1);
}

static void any_failed_allocation_leaves_no_report(void) {
    SwResult result = {.network = network_with_rising_transmissions(2), .mesh = mesh_of_guide(true, 1)};
    SwField field = {.frequency = 1e9};
    field.e = sw_pool_alloc(pool, 4 * (size_t)result.mesh.cell_count, sizeof *field.e);
    result.fields = &field;
    result.field_count = 1;
    const SwReport report = {"guide", 1, &(SwCurves){.network = &result.network}, &(SwFacts){0}, NULL, &model,
                             &result, 1};
    const char *path = scratch_path("report.html"), *draft = sw_pool_print(pool, "%s.%ld.part", path, (long)getpid());
    int failures = 0;
    for (;; failures++) {
        sw_pool_fail_after(failures);
        const SwStatus status = sw_report_write(path, &report, error);
        sw_pool_fail_after(-1);
        if (status == SW_OK)
            break;
        CHECK(status == SW_FAILED && strcmp(error->message, "out of memory") == 0);
        CHECK(access(path, F_OK) != 0 && access(draft, F_OK) != 0);
    }
    CHECK(failures > 20 && strstr(text_of(path), "data:image/png"));
}

TESTS(values_take_the_right_prefix, text_stays_text, a_slice_of_skewed_cells_has_the_true_area,
      creases_are_the_models_edges_with_or_without_mirrors, the_picture_of_a_large_mesh_is_small,
      the_reflection_and_the_strongest_transmissions_come_first, the_plot_of_delay_has_the_right_scale,
      any_failed_allocation_leaves_no_report)

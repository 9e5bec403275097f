// Fails each allocation in turn, through a whole load, solve and write.
#include "api_guide.h"

#include "base/text.h"

#include <glob.h>

static StubwaveStatus load_solve_write(bool fixed_mesh, const char *path) {
    StubwaveCase *c;
    StubwaveResult *result = NULL;
    StubwaveStatus status = stubwave_case_load_string(guide_case, "case.yaml", &c, &api_error);
    if (status == STUBWAVE_OK)
        status = stubwave_case_set_number(c, "length", 8, &api_error);
    if (status == STUBWAVE_OK)
        status = stubwave_case_set_threads(c, 1, &api_error);
    if (status == STUBWAVE_OK && fixed_mesh)
        status = stubwave_case_set_refine(c, 0, &api_error);
    if (status == STUBWAVE_OK)
        status = stubwave_solve(c, NULL, NULL, &result, &api_error);
    if (status == STUBWAVE_OK)
        status = stubwave_result_write_touchstone(result, path, &api_error);
    stubwave_result_free(result);
    stubwave_case_free(c);
    return status;
}

// A run that needed fewer allocations than were allowed leaves the failure for one of the next `stride`.
static bool failure_was_not_reached(int stride) {
    SW_SCRATCH(scratch);
    bool pending = false;
    for (int i = 0; i < stride; i++)
        pending |= !sw_pool_alloc(&scratch, 1, 1);
    sw_pool_fail_after(-1);
    return pending;
}

// Each failure is reported, and leaves the earlier result whole.
static void fail_allocations(bool fixed_mesh, int stride) {
    const char *path = scratch_path("result.s2p");
    SwText earlier, now;
    CHECK_API(load_solve_write(fixed_mesh, path), STUBWAVE_OK);
    CHECK_OK(sw_read_bytes(pool, path, 1 << 20, &earlier, error));

    for (long count = 0;; count += stride) {
        sw_pool_fail_after(count);
        const StubwaveStatus status = load_solve_write(fixed_mesh, path);
        if (failure_was_not_reached(stride) && status == STUBWAVE_OK) {
            CHECK(count > 100);
            break;
        }
        if (status != STUBWAVE_FAILED || !strstr(api_error.message, "out of memory"))
            test_fail(__FILE__, __LINE__, "allocation %ld gave status %d: %s", count, status, api_error.message);
        CHECK_OK(sw_read_bytes(pool, path, 1 << 20, &now, error));
        CHECK(strcmp(now.bytes, earlier.bytes) == 0);
    }
    glob_t files;
    CHECK(glob(scratch_path("*"), 0, NULL, &files) == 0 && files.gl_pathc == 1);
    globfree(&files);
}

static void each_allocation_on_one_mesh(void) {
    fail_allocations(true, 1);
}

// The meshes repeat the allocations above, and the time goes as the square of their number.
static void a_sample_of_those_of_accuracy_control(void) {
    fail_allocations(false, 7);
}

TESTS(each_allocation_on_one_mesh, a_sample_of_those_of_accuracy_control)

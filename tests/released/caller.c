/* A program written for release 0.1.0, and built against the copy of its header beside this file. Each struct is
 * followed by set bytes, which a later library must neither read nor write. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "pare.h"

static int failures;

#define EXPECT(condition) ((condition) ? (void)0 : (void)(failures++, printf("line %d: %s\n", __LINE__, #condition)))

#define GUARDED(type)                                                                                                  \
    struct {                                                                                                           \
        type options;                                                                                                  \
        unsigned char guard[256];                                                                                      \
    } given = { .options = { .size = sizeof(type) } };                                                                 \
    memset(given.guard, 0xff, sizeof given.guard)

static const pare_cubic arch = { { 0, 0 }, { 0, 40 }, { 80, 40 }, { 80, 0 } };
static const pare_cubic halves[] = { { { 0, 0 }, { 0, 20 }, { 20, 30 }, { 40, 30 } },
                                     { { 40, 30 }, { 60, 30 }, { 80, 20 }, { 80, 0 } } };

static void count_command(const pare_command *command, void *context)
{
    ((size_t *)context)[command->verb]++;
}

static pare_status count_vertices(pare_verb verb, const pare_point *vertices, size_t count, void *context)
{
    (void)vertices;
    *(size_t *)context += verb == PARE_LINE ? count : 0;
    return PARE_OK;
}

static void use_paths(void)
{
    GUARDED(pare_options);
    given.options.tolerance = 0.1;
    given.options.keep = PARE_KEEP_CORNERS | PARE_KEEP_SMOOTH;
    pare_path *path = pare_path_new(), *simple = NULL;
    EXPECT(pare_path_line_to(path, arch.p0) == PARE_BAD_ARGUMENT && pare_path_move_to(path, arch.p0) == PARE_OK);
    for (int i = 0; i < 2; i++)
        EXPECT(pare_path_cubic_to(path, halves[i].p1, halves[i].p2, halves[i].p3) == PARE_OK);
    EXPECT(pare_path_quadratic_to(path, (pare_point){ 90, -40 }, (pare_point){ 40, -10 }) == PARE_OK);
    EXPECT(pare_path_arc_to(path, (pare_arc){ 15, 15, 0, false, false }, (pare_point){ 10, -10 }) == PARE_OK);
    EXPECT(pare_path_close(path) == PARE_OK && pare_path_segment_count(path) == 5);
    double bound = 1, distance = 1;
    size_t verbs[PARE_CLOSE + 1] = { 0 };
    EXPECT(pare_path_simplify(path, &given.options, &simple, &bound, NULL) == PARE_OK && bound <= 0.1);
    pare_path_walk(simple, count_command, verbs);
    EXPECT(pare_path_segment_count(simple) == 4 && verbs[PARE_MOVE] == 1 && verbs[PARE_CLOSE] == 1);
    EXPECT(pare_path_distance(path, simple, 0.01, &distance, NULL) == PARE_OK && distance <= 0.11);
    pare_path_free(simple);
    pare_path_free(path);

    pare_cubic merged;
    EXPECT(pare_merge_exact(halves[0], halves[1], &merged) && fabs(merged.p1.y - 40) < 1e-9);
    EXPECT(pare_merge_near(halves[0], halves[1], 0.1, &merged) &&
           pare_merge_curvature(halves[0], halves[1], 0.1, &merged));
}

static void use_flattening(void)
{
    GUARDED(pare_flatten_options);
    given.options.tolerance = 0.1;
    const pare_point points[] = { arch.p0, arch.p1, arch.p2, arch.p3 };
    pare_point vertices[64];
    size_t count = 0, streamed = 0;
    EXPECT(pare_cubic_flatten(&arch, &given.options, vertices, 64, &count) == PARE_OK && count > 4 &&
           vertices[count - 1].x == 80);
    EXPECT(pare_bezier_flatten(points, 3, &given.options, count_vertices, &streamed) == PARE_OK && streamed == count);
    pare_path *path = pare_path_new();
    pare_path_move_to(path, arch.p0);
    pare_path_cubic_to(path, arch.p1, arch.p2, arch.p3);
    EXPECT(pare_path_flatten(path, &given.options, count_vertices, &streamed) == PARE_OK && streamed == 2 * count);
    EXPECT(fabs(pare_subdivision_parameter(points, 3, PARE_METHOD_HULL) - 0.5) < 0.01);
    pare_path_free(path);
}

static void use_reduction(void)
{
    GUARDED(pare_reduce_options);
    given.options.degree[0] = 2;
    given.options.tolerance = 0.1;
    const pare_spline spline = { .dimension = 2,
                                 .u = { 3, 4, (const double[]){ 0, 0, 0, 0, 1, 1, 1, 1 } },
                                 .points = (const double[]){ 0, 0, 0, 40, 80, 40, 80, 0 } };
    pare_reduction *reduction = NULL;
    EXPECT(pare_spline_reduce(&spline, &given.options, &reduction, NULL) == PARE_OK &&
           reduction->spline.u.degree == 2 && reduction->error_bound <= 0.1);
    pare_reduction_free(reduction);
    pare_result *result = NULL;
    EXPECT(pare_file_reduce("<svg/>", 6, &given.options, NULL, &result, NULL) == PARE_UNSUPPORTED && !result);
}

static void use_files(void)
{
    static const char svg[] =
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 99 99'><path id='a' d='M0 0h1h1h1V9'/>"
        "<path id='b' d='M0 0 error'/><path id='c' d='M0 20Q20 60 40 20'/><path id='d' d='M0 0 error'/></svg>";
    GUARDED(pare_options);
    given.options.details = true;
    pare_result *simple = NULL, *other = NULL;
    pare_error error;
    EXPECT(pare_file_recognised(svg, strlen(svg)));
    EXPECT(pare_file_simplify("?", 1, &given.options, &simple, &error) == PARE_UNSUPPORTED &&
           strstr(error.message, "format"));
    EXPECT(pare_file_simplify(svg, strlen(svg), &given.options, &simple, &error) == PARE_OK);
    if (!simple)
        return;
    EXPECT(simple->shapes == 4 && simple->segments_before == 5 && simple->segments_after == 3 &&
           simple->size < strlen(svg));
    EXPECT(simple->skipped_count == 2 && !strcmp(simple->skipped[1].shape, "d") &&
           !strcmp(simple->skipped[1].reason, "its path data has an error"));
    EXPECT(simple->detail_count == 2 && !strcmp(simple->details[1]->shape, "c") &&
           pare_path_segment_count(simple->details[0]->after) == 2);
    EXPECT(pare_file_compare(svg, strlen(svg), simple->bytes, simple->size, &given.options, &other, NULL) == PARE_OK &&
           !other->over_tolerance);
    pare_result_free(other);
    EXPECT(pare_file_flatten(svg, strlen(svg), &given.options, &other, NULL) == PARE_OK && other->segments_after > 5);
    pare_result_free(other);
    given.options.max_points = 6;
    EXPECT(pare_file_check(svg, strlen(svg), &given.options, &other, NULL) == PARE_OK && other->over_limit == 1 &&
           other->details[1]->over_limit);
    pare_result_free(other);
    pare_result_free(simple);
}

int main(void)
{
    EXPECT(strcmp(pare_version(), PARE_VERSION) > 0);
    use_paths();
    use_flattening();
    use_reduction();
    use_files();
    printf("built for %s: %d failures\n", PARE_VERSION, failures);
    return failures != 0;
}

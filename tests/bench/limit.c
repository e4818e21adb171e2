/* bench-limit FILE TOLERANCE EVERY: for every so many shapes, prints the segments of `best` and of an exhaustive
 * search.
 *
 * Both keep corners, smooth joins and straight edges, write two decimals, and prove each segment. Neither looks at
 * symmetry or at other contours. The search tries every join and many points inside each piece, each with several
 * tangents, from every node that it has reached. */
#include "bench/timing.h"
#include "geometry/angle.h"
#include "model/quantise.h"
#include "pipeline/options.h"
#include "plan/contour.h"

enum { INNER_POINTS = 15, TURNS = 4 /* to either side */, LOOP_STARTS = 8, FAR_MISSES = 12 };

static const double TURN_STEP = 1.5 * PARE_DEGREE;
static const double CLOSEST = 1; /* in tolerances, between points inside a piece */
static const double FAR_OFF =
    8; /* in tolerances; no longer edge is tried after FAR_MISSES points that are so far off */

typedef struct {
    pare_node node;
    size_t segments; /* the fewest that reach it */
} candidate;

typedef PARE_ARRAY(candidate) candidates;

static void add_candidates(const pare_normalised_contour *contour, double position, double start, bool is_end,
                           candidates *all)
{
    pare_node node;
    pare_node_place(contour, position, &node);
    for (size_t piece = (size_t)start; (double)piece < position; piece++) {
        node.straights += pare_piece_is(contour, piece, PARE_PIECE_STRAIGHT);
        node.levels += pare_piece_is(contour, piece, PARE_PIECE_LEVEL);
        node.uprights += pare_piece_is(contour, piece, PARE_PIECE_UPRIGHT);
    }
    int turns = node.is_smooth && !is_end ? TURNS : 0;
    for (int turn = -turns; turn <= turns; turn++) {
        candidate own = { node, SIZE_MAX / 2 };
        if (turn)
            own.node.in.axis = own.node.out.axis =
                pare_unit_vector(pare_along(node.out.axis, pare_perpendicular(node.out.axis), turn * TURN_STEP));
        if (!pare_array_push(all, own))
            exit(1);
    }
}

/* Gives 0 if one segment will do, or else about how many tolerances it is off. */
static double try_segment(const pare_normalised_contour *contour, const pare_node *from, const pare_node *to)
{
    pare_quantisation job = { .edge = { contour, from, to, contour->tolerance, 0 } };
    bool is_straight = pare_edge_must_be_straight(&job.edge);
    int kinks = pare_edge_line_kinks(&job.edge);
    if ((kinks == 0 || (kinks > 0 && is_straight)) && pare_edge_screen_line(&job.edge) <= 1 && pare_quantise_line(&job))
        return 0;
    if (is_straight)
        return 1;
    pare_fit samples = { 0 };
    pare_handles handles;
    double error = pare_edge_screen_cubic(&job.edge, 1, &samples, &handles);
    return error <= 1 && pare_quantise_curve(&job, handles) ? 0 : pare_max(error, 1);
}

/* Between two positions that have no forced node between them. */
static size_t fewest_segments(const pare_normalised_contour *contour, size_t start, size_t end)
{
    candidates all = { 0 };
    for (size_t piece = start; piece <= end; piece++) {
        add_candidates(contour, (double)piece, (double)start, piece == start || piece == end, &all);
        int inner = piece == end || pare_piece_is(contour, piece, PARE_PIECE_LINE | PARE_PIECE_STRAIGHT)
                        ? 0
                        : (int)pare_min(pare_piece_length(contour, piece) / contour->tolerance / CLOSEST, INNER_POINTS);
        for (int i = 1; i <= inner; i++)
            add_candidates(contour, (double)piece + i / (inner + 1.0), (double)start, false, &all);
    }
    if (!all.items)
        return end - start;
    all.items[0].segments = 0;
    const candidate *last = &all.items[all.count - 1];
    for (size_t layer = 0; layer < end - start && last->segments > layer + 1; layer++)
        for (const candidate *from = last; from-- > all.items && last->segments > layer + 1;) {
            int far_misses = 0;
            for (size_t i = (size_t)(from - all.items) + 1;
                 from->segments == layer && i < all.count && far_misses < FAR_MISSES * (2 * TURNS + 1); i++) {
                candidate *to = &all.items[i];
                if (to->segments <= layer + 1 || to->node.position == from->node.position)
                    continue;
                double error = try_segment(contour, &from->node, &to->node);
                far_misses = error > FAR_OFF ? far_misses + 1 : 0;
                to->segments = error == 0 ? layer + 1 : to->segments;
            }
        }
    size_t fewest = last->segments < end - start ? last->segments : end - start; /* the pieces themselves will do */
    free(all.items);
    return fewest;
}

static size_t search_contour(const pare_normalised_contour *contour)
{
    size_t first = 0, total = 0;
    while (first < contour->count && !pare_piece_is(contour, first, PARE_JOIN_FORCED))
        first++;
    if (first == contour->count) {
        total = SIZE_MAX;
        for (size_t start = 0; start < contour->count; start += 1 + contour->count / LOOP_STARTS) {
            size_t found = fewest_segments(contour, start, start + contour->count);
            total = found < total ? found : total;
        }
        return total;
    }
    for (size_t start = first, end = first + 1; end <= first + contour->count; end++)
        if (end == first + contour->count || pare_piece_is(contour, end, PARE_JOIN_FORCED)) {
            total += fewest_segments(contour, start, end);
            start = end;
        }
    return total;
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    pare_buffer bytes = { 0 };
    pare_open_file file;
    bench_open(argv[1], &bytes, &file);
    const pare_options options = { .keep = PARE_KEEP_CORNERS | PARE_KEEP_SMOOTH | PARE_KEEP_LINES,
                                   .fix_decimals = true,
                                   .decimals = 2 };
    pare_workspace workspace = { 0 };
    size_t best = 0, fewest = 0;
    for (size_t i = 0; i < file.document.shapes.count; i += strtoul(argv[3], NULL, 10)) {
        const pare_shape *shape = &file.document.shapes.items[i];
        pare_task task = pare_task_for_shape(&options, false, strtod(argv[2], NULL), shape);
        task.storage.kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_QUADRATIC) | PARE_KIND(PARE_CUBIC);
        const pare_family family = pare_family_of(&shape->path);
        uint8_t *tightness = calloc(shape->path.segments.count + 1, 1);
        for (size_t c = 0; c < shape->path.contours.count; c++) {
            const pare_contour_job job = { &task, &family, c, tightness };
            pare_normalised_contour contour = { 0 };
            pare_draft draft = { 0 };
            if (pare_job_contour(&job)->count < 2)
                continue;
            if (!tightness || pare_plan_fits(&workspace, &job, &draft) != PARE_FITTED ||
                !pare_normalise(&contour, &task, &family, pare_job_contour(&job), tightness))
                exit(1);
            if (contour.count)
                pare_detect_features(&contour);
            size_t found = contour.count ? search_contour(&contour) : SIZE_MAX;
            best += draft.origins.count;
            fewest += found < draft.origins.count ? found : draft.origins.count;
            pare_normalised_free(&contour);
            pare_draft_clear(&draft);
        }
        free(tightness);
    }
    printf("%zu %zu\n", best, fewest);
    pare_workspace_free(&workspace);
    pare_file_close(&file);
    pare_buffer_free(&bytes);
    return 0;
}

#include "verify/original.h"

static bool add_contour(pare_original *original, const pare_contour *contour, bool closes, double accuracy)
{
    const pare_segment *segments = original->path->segments.items + contour->first;
    bool added = true;
    for (size_t i = 0; i < contour->count && added; i++) {
        pare_cubic cubics[PARE_ARC_MAX_PIECES];
        double error;
        int count = pare_segment_to_cubics(&segments[i], accuracy, cubics, &error);
        added = pare_array_push(&original->starts, (uint32_t)original->cubics.count);
        for (int k = 0; k < count && added; k++)
            added = pare_array_push(&original->cubics, cubics[k]);
    }
    added = added && pare_array_push(&original->starts, (uint32_t)original->cubics.count);
    if (added && closes && !contour->closed && contour->count)
        added = pare_array_push(&original->cubics,
                                pare_cubic_of_line(segments[contour->count - 1].curve.p3, contour->start));
    return added && original->cubics.count < UINT32_MAX &&
           pare_array_push(&original->starts, (uint32_t)original->cubics.count);
}

bool pare_original_open(pare_original *original, const pare_path *path, bool closes, double accuracy)
{
    original->path = path;
    bool added = pare_array_reserve(&original->cubics, path->segments.count + path->contours.count);
    for (size_t c = 0; c < path->contours.count && added; c++)
        added = add_contour(original, &path->contours.items[c], closes, accuracy);
    if (!added || !pare_box_tree_init(&original->tree, original->cubics.count))
        return false;
    for (size_t i = 0; i < original->cubics.count; i++)
        original->tree.boxes[original->tree.leaves + i] = pare_cubic_control_box(&original->cubics.items[i]);
    pare_box_tree_link(&original->tree);
    return true;
}

void pare_original_free(pare_original *original)
{
    free(original->cubics.items);
    free(original->starts.items);
    free(original->tree.boxes);
    *original = (pare_original){ 0 };
}

static const uint32_t *starts_of(const pare_original *original, size_t contour)
{
    return original->starts.items + original->path->contours.items[contour].first + 2 * contour;
}

/* Positions among the cubics. */
typedef struct {
    double low, high;
    size_t first, end; /* the cubics that they touch */
} range;

static range range_of(double low, double high)
{
    return (range){ low, high, (size_t)(long)low, (size_t)(long)ceil(high) };
}

/* A node of the tree, which holds `size` cubics from `first` on. */
typedef struct {
    size_t node, first, size;
} subtree;

static subtree half_of(subtree whole, size_t side)
{
    return (subtree){ 2 * whole.node + side, whole.first + side * whole.size / 2, whole.size / 2 };
}

static bool overlaps(subtree part, range wanted)
{
    return part.first < wanted.end && part.first + part.size > wanted.first;
}

/* The smallest that holds the range. */
static subtree subtree_for(const pare_original *original, range wanted)
{
    size_t size = 1, first = wanted.first < original->tree.leaves ? wanted.first : 0;
    while ((first & ~(size - 1)) + size < wanted.end)
        size *= 2;
    return (subtree){ (original->tree.leaves + first) / size, first & ~(size - 1), size };
}

typedef struct {
    const pare_original *original;
    range wanted;
    pare_point p, foot;
    double squared;
} nearest_search;

/* `squared` is the distance to the subtree's box. */
static void look_in(nearest_search *search, subtree part, double squared)
{
    const pare_box *boxes = search->original->tree.boxes;
    if (squared >= search->squared || !overlaps(part, search->wanted))
        return;
    if (part.size > 1) {
        double halves[] = { pare_box_squared_distance(boxes[2 * part.node], search->p),
                            pare_box_squared_distance(boxes[2 * part.node + 1], search->p) };
        size_t nearer = halves[1] < halves[0];
        look_in(search, half_of(part, nearer), halves[nearer]);
        look_in(search, half_of(part, 1 - nearer), halves[1 - nearer]);
        return;
    }
    const pare_cubic *cubic = &search->original->cubics.items[part.first];
    pare_point foot =
        pare_cubic_at(cubic, pare_cubic_nearest(cubic, search->p, pare_max(search->wanted.low - (double)part.first, 0),
                                                pare_min(search->wanted.high - (double)part.first, 1)));
    if (pare_squared_distance(foot, search->p) < search->squared) {
        search->squared = pare_squared_distance(foot, search->p);
        search->foot = foot;
    }
}

static double among_cubics(const uint32_t *starts, double position)
{
    size_t index = (size_t)position;
    double t = position - (double)index;
    return starts[index] + (t > 0 ? t * (starts[index + 1] - starts[index]) : 0);
}

pare_point pare_original_nearest(const pare_original *original, size_t contour, pare_origin stretch, pare_point p)
{
    const pare_contour *own = &original->path->contours.items[contour];
    const uint32_t *starts = starts_of(original, contour);
    double count = (double)own->count + !own->closed;
    nearest_search search = { .original = original, .p = p, .foot = p, .squared = INFINITY };
    for (int pass = 0; pass < (stretch.to > count ? 2 : 1); pass++) {
        search.wanted = range_of(among_cubics(starts, pass ? 0 : pare_min(stretch.from, count)),
                                 among_cubics(starts, pare_min(stretch.to - pass * count, count)));
        look_in(&search, subtree_for(original, search.wanted), 0);
    }
    return search.foot;
}

typedef struct {
    const pare_original *original;
    range first, second;
    pare_crossing_test *test;
} crossing_search;

static bool cubics_cross(const crossing_search *search, const pare_cubic *a, const pare_cubic *b)
{
    double gap = search->test->gap;
    bool may_follow = search->first.low == search->second.low &&
                      pare_min(pare_distance(a->p3, b->p0), pare_distance(b->p3, a->p0)) <= gap;
    search->test->gap = may_follow ? 0 : gap;
    bool cross = pare_cubics_cross(a, b, search->test);
    search->test->gap = gap;
    return cross;
}

/* The parameters of a cubic's double point have a known sum, so halfway is within its loop. */
static bool crosses_itself(const crossing_search *search, const pare_cubic *cubic)
{
    pare_point bend = pare_cubic_acceleration(cubic, 0), twist = pare_sub(pare_cubic_acceleration(cubic, 1), bend);
    double halfway = -pare_cross(twist, pare_cubic_velocity(cubic, 0)) / pare_cross(twist, bend);
    if (!(halfway > 0 && halfway < 1))
        return false;
    pare_cubic first = pare_cubic_part(cubic, 0, halfway), second = pare_cubic_part(cubic, halfway, 1);
    second.p0 = first.p3;
    return cubics_cross(search, &first, &second);
}

static bool subtrees_cross(const crossing_search *search, subtree a, subtree b)
{
    const pare_original *original = search->original;
    pare_box box = pare_box_grown(original->tree.boxes[a.node], search->test->gap),
             other = original->tree.boxes[b.node];
    if (!overlaps(a, search->first) || !overlaps(b, search->second) || a.first >= b.first + b.size ||
        !pare_boxes_meet(box, other) || !pare_boxes_meet(box, *search->test->window) ||
        !pare_boxes_meet(other, *search->test->window) || --search->test->steps_left < 0)
        return false;
    if (a.size == 1 && b.size == 1)
        return a.first == b.first
                   ? crosses_itself(search, &original->cubics.items[a.first])
                   : cubics_cross(search, &original->cubics.items[a.first], &original->cubics.items[b.first]);
    return a.size > b.size ? subtrees_cross(search, half_of(a, 0), b) || subtrees_cross(search, half_of(a, 1), b)
                           : subtrees_cross(search, a, half_of(b, 0)) || subtrees_cross(search, a, half_of(b, 1));
}

static range whole_contour(const pare_original *original, size_t contour)
{
    const uint32_t *starts = starts_of(original, contour);
    return range_of(starts[0], starts[original->path->contours.items[contour].count + 1]);
}

bool pare_original_crosses(const pare_original *original, size_t first, size_t second, pare_crossing_test *test)
{
    crossing_search search = { original, whole_contour(original, first < second ? first : second),
                               whole_contour(original, first < second ? second : first), test };
    return subtrees_cross(&search, subtree_for(original, search.first), subtree_for(original, search.second));
}

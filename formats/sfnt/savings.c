#include "sfnt/savings.h"

#include "sfnt/reload.h"

/* A multiple of three, since a quadratic's cubic form has thirds. */
static const double STEPS_PER_UNIT = 48;

static uint64_t hash_step(pare_point from, pare_point to)
{
    pare_point step = pare_scale(pare_sub(to, from), STEPS_PER_UNIT);
    return pare_hash_point(1, (pare_point){ round(fabs(step.x)), round(fabs(step.y)) });
}

/* The same wherever the contour lies or starts, whichever way it runs, and in a mirror. */
static uint64_t hash_contour(const pare_path *path, size_t index)
{
    const pare_contour *contour = &path->contours.items[index];
    uint64_t sum = 0;
    for (size_t i = contour->first; i < contour->first + contour->count; i++) {
        const pare_cubic *curve = &path->segments.items[i].curve;
        sum += hash_step(curve->p0, curve->p1) + hash_step(curve->p1, curve->p2) + hash_step(curve->p2, curve->p3);
    }
    return sum;
}

bool pare_saving_list_contours(pare_saving *saving, const pare_shape *shape)
{
    const pare_path *before = &shape->path, *after = &shape->result.path;
    saving->contours.count = 0;
    for (size_t i = 0; i < after->contours.count; i++) {
        uint64_t hash = hash_contour(before, pare_source_contour(shape->result.sources, i));
        if (hash != hash_contour(after, i) && !pare_array_push(&saving->contours, hash))
            return false;
    }
    return true;
}

typedef struct {
    uint64_t contour;
    size_t glyph;
} contour_use;

/* A glyph in a forest of groups. The root of each holds its sum. */
typedef struct {
    size_t parent;
    double bytes;
} member;

static int by_contour(const void *a, const void *b)
{
    const contour_use *first = a, *second = b;
    return (first->contour > second->contour) - (first->contour < second->contour);
}

static size_t root_of(member *members, size_t glyph)
{
    while (members[glyph].parent != glyph)
        glyph = members[glyph].parent = members[members[glyph].parent].parent;
    return glyph;
}

static bool form_groups(const pare_shape *shapes, const pare_saving *savings, size_t count, member *members)
{
    PARE_ARRAY(contour_use) uses = { 0 };
    bool enough_memory = true;
    for (size_t i = 0; i < count; i++) {
        members[i].parent = i;
        for (size_t k = 0; shapes[i].changed && k < savings[i].contours.count && enough_memory; k++)
            enough_memory = pare_array_push(&uses, (contour_use){ savings[i].contours.items[k], i });
    }
    if (uses.count)
        qsort(uses.items, uses.count, sizeof *uses.items, by_contour);
    for (size_t i = 1; i < uses.count; i++)
        if (uses.items[i].contour == uses.items[i - 1].contour) {
            size_t root = root_of(members, uses.items[i - 1].glyph);
            members[root_of(members, uses.items[i].glyph)].parent = root;
        }
    free(uses.items);
    return enough_memory;
}

bool pare_keep_cheaper_originals(pare_shape *shapes, const pare_saving *savings, size_t count)
{
    member *members = calloc(count + 1, sizeof *members);
    bool enough_memory = members && form_groups(shapes, savings, count, members);
    for (size_t i = 0; i < count && enough_memory; i++)
        members[root_of(members, i)].bytes += shapes[i].changed ? savings[i].bytes : 0;
    for (size_t i = 0; i < count && enough_memory; i++)
        shapes[i].changed &= members[root_of(members, i)].bytes >= 0;
    free(members);
    return enough_memory;
}

void pare_savings_free(pare_saving *savings, size_t count)
{
    for (size_t i = 0; savings && i < count; i++)
        free(savings[i].contours.items);
    free(savings);
}

#include "opentype/seams.h"

enum { MAX_SEARCHED_POINTS = 1 << 22 }; /* in all composites; real fonts have far fewer */

typedef struct {
    pare_point at;
    unsigned number, component;
} drawn_point;

typedef struct {
    const pare_glyf *glyf;
    pare_seams *seams;
    pare_glyph drawn;
    PARE_ARRAY(drawn_point) sorted;
} seam_finder;

static int by_place(const void *a, const void *b)
{
    const drawn_point *first = a, *second = b;
    if (first->at.x != second->at.x)
        return first->at.x > second->at.x ? 1 : -1;
    if (first->at.y != second->at.y)
        return first->at.y > second->at.y ? 1 : -1;
    return (first->number > second->number) - (first->number < second->number);
}

static bool mark(seam_finder *finder, size_t composite, unsigned point)
{
    size_t glyph = pare_glyf_source_of(finder->glyf, composite, &point);
    bool **marks = &finder->seams->points[glyph];
    if (!*marks && !(*marks = calloc(finder->glyf->entries[glyph].points, sizeof **marks)))
        return false;
    return (*marks)[point] = true;
}

static bool find_in_composite(seam_finder *finder, size_t index)
{
    const pare_glyf_entry *entries = finder->glyf->entries;
    pare_status status = pare_glyf_expand(finder->glyf, index, &finder->drawn);
    if (status != PARE_OK || !pare_array_reserve(&finder->sorted, entries[index].points))
        return status == PARE_BAD_INPUT;
    drawn_point *sorted = finder->sorted.items;
    unsigned count = 0, component = 0;
    for (pare_component_walk walk = pare_components_of(&entries[index]); pare_walk_on(&walk); component++)
        for (unsigned end = count + entries[walk.component.glyph].points; count < end; count++)
            sorted[count] = (drawn_point){ finder->drawn.points.items[count].at, count, component };
    if (component < 2)
        return true;
    qsort(sorted, count, sizeof *sorted, by_place);
    bool enough_memory = true;
    for (unsigned first = 0, end = 0; first < count; first = end) {
        while (end < count && pare_same(sorted[end].at, sorted[first].at))
            end++;
        for (unsigned i = first; i < end && sorted[first].component != sorted[end - 1].component; i++)
            enough_memory &= mark(finder, index, sorted[i].number);
    }
    return enough_memory;
}

bool pare_seams_find(const pare_glyf *glyf, pare_seams *seams)
{
    *seams = (pare_seams){ calloc(glyf->count + 1, sizeof *seams->points), glyf->count };
    seam_finder finder = { .glyf = glyf, .seams = seams };
    bool enough_memory = seams->points;
    for (size_t i = 0, drawn = 0; i < glyf->count && enough_memory && drawn <= MAX_SEARCHED_POINTS; i++)
        if (glyf->entries[i].kind == PARE_GLYPH_COMPOSITE && glyf->entries[i].points) {
            drawn += glyf->entries[i].points;
            enough_memory = find_in_composite(&finder, i);
        }
    free(finder.drawn.points.items);
    free(finder.sorted.items);
    return enough_memory;
}

void pare_seams_free(pare_seams *seams)
{
    for (size_t i = 0; seams->points && i < seams->count; i++)
        free(seams->points[i]);
    free(seams->points);
}

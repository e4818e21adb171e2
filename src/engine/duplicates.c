#include "engine/duplicates.h"

#include <string.h>

const pare_segment *pare_duplicate_segment(const pare_duplicates *duplicates, uint32_t index)
{
    const pare_outline *outline = &duplicates->outlines[duplicates->items[index].outline];
    return &outline->path->segments.items[index - outline->first];
}

const pare_contour *pare_duplicate_contour(const pare_duplicates *duplicates, uint32_t index)
{
    const pare_duplicate *item = &duplicates->items[index];
    return &duplicates->outlines[item->outline].path->contours.items[item->contour];
}

uint32_t pare_duplicate_neighbour(const pare_duplicates *duplicates, uint32_t index, bool after)
{
    const pare_contour *contour = pare_duplicate_contour(duplicates, index);
    uint32_t first = (uint32_t)(duplicates->outlines[duplicates->items[index].outline].first + contour->first),
             last = first + (uint32_t)contour->count - 1;
    if (index != (after ? last : first))
        return after ? index + 1 : index - 1;
    return !contour->closed ? PARE_NO_SEGMENT : after ? first : last;
}

static uint64_t hash_point(pare_point p)
{
    uint64_t bits[2];
    memcpy(bits, &(pare_point){ p.x + 0.0, p.y + 0.0 }, sizeof bits); /* adding zero makes -0 into 0 */
    uint64_t mixed = (bits[0] ^ bits[0] >> 32) * 0x9e3779b97f4a7c15U + (bits[1] ^ bits[1] >> 32) * 0xc2b2ae3d27d4eb4fU;
    return (mixed ^ mixed >> 29) * 0xbf58476d1ce4e5b9U;
}

/* The same for both directions. */
static uint64_t hash_segment(const pare_segment *segment, pare_matrix placement)
{
    const pare_cubic *c = &segment->curve;
    uint64_t hash = hash_point(c->p0) + hash_point(c->p3) +
                    3 * hash_point((pare_point){ placement.e + placement.a, placement.f + placement.b });
    if (segment->kind == PARE_CUBIC || segment->kind == PARE_QUADRATIC)
        hash += 5 * (hash_point(c->p1) + hash_point(c->p2));
    if (segment->kind == PARE_ARC)
        hash += 7 * hash_point(
                        (pare_point){ segment->arc.radius_x, segment->arc.radius_y + segment->arc.rotation_degrees });
    return hash >> 32;
}

static void unite(pare_duplicates *duplicates, uint32_t earlier, uint32_t index, bool reversed)
{
    pare_duplicate *leader = &duplicates->items[earlier], *duplicate = &duplicates->items[index];
    duplicates->outlines[leader->outline].has_duplicates = duplicates->outlines[duplicate->outline].has_duplicates =
        true;
    if (leader->outline != duplicate->outline)
        duplicates->outlines[leader->outline].shares_duplicates =
            duplicates->outlines[duplicate->outline].shares_duplicates = true;
    duplicate->reversed = reversed;
    duplicate->leader = leader->leader = earlier;
    duplicate->next = leader->next;
    leader->next = index;
}

static const pare_link *link_of(const pare_duplicates *duplicates, uint32_t index)
{
    const pare_outline *outline = &duplicates->outlines[duplicates->items[index].outline];
    const pare_link *link = outline->links ? &outline->links[index - outline->first] : NULL;
    return link && link->outline != PARE_NO_SEGMENT ? link : NULL;
}

/* Returns whether there are any. */
static bool follow_links(pare_duplicates *duplicates)
{
    bool any = false;
    for (uint32_t index = 0; index < duplicates->count; index++) {
        const pare_link *link = link_of(duplicates, index);
        if (!link)
            continue;
        uint32_t target = (uint32_t)duplicates->outlines[link->outline].first + link->segment;
        const pare_duplicate *item = &duplicates->items[target];
        unite(duplicates, item->leader == PARE_NO_SEGMENT ? target : item->leader, index,
              item->reversed != link->reversed);
        any = true;
    }
    return any;
}

/* Joins the segment to an earlier one, if they are duplicates. */
static bool join(pare_duplicates *duplicates, uint32_t earlier, uint32_t index)
{
    const pare_duplicate *leader = &duplicates->items[earlier], *duplicate = &duplicates->items[index];
    const pare_segment *segment = pare_duplicate_segment(duplicates, index),
                       *other = pare_duplicate_segment(duplicates, earlier);
    pare_outline *outlines = duplicates->outlines;
    bool forward = pare_segment_same(segment, other);
    pare_segment reversed = pare_segment_reversed(segment);
    if ((!forward && !pare_segment_same(&reversed, other)) ||
        !pare_matrix_same(*outlines[leader->outline].placement, *outlines[duplicate->outline].placement))
        return false;
    unite(duplicates, earlier, index, !forward);
    return true;
}

/* `table` has `size` places, a power of two, that hold an index plus one. Returns whether there are duplicates. */
static bool match(pare_duplicates *duplicates, uint32_t *table, size_t size)
{
    const int most_probes = 64; /* keeps the time linear whatever the numbers are */
    bool any = false;
    for (uint32_t index = 0; index < duplicates->count; index++) {
        const pare_segment *segment = pare_duplicate_segment(duplicates, index);
        if (pare_is_zero(pare_cubic_start_direction(&segment->curve)) || link_of(duplicates, index))
            continue;
        size_t place =
            hash_segment(segment, *duplicates->outlines[duplicates->items[index].outline].placement) & (size - 1);
        for (int probe = 0; probe < most_probes && table[place] && !join(duplicates, table[place] - 1, index); probe++)
            place = (place + 1) & (size - 1);
        if (!table[place])
            table[place] = index + 1;
        any |= duplicates->items[index].leader != PARE_NO_SEGMENT;
    }
    return any;
}

/* The leader of the segment that all duplicates of `leader` meet at one of its ends, or PARE_NO_SEGMENT. */
static uint32_t common_neighbour(const pare_duplicates *duplicates, uint32_t leader, bool after)
{
    uint32_t common = PARE_NO_SEGMENT;
    for (uint32_t index = leader; index != PARE_NO_SEGMENT; index = duplicates->items[index].next) {
        uint32_t neighbour = pare_duplicate_neighbour(duplicates, index, after != duplicates->items[index].reversed);
        if (neighbour == PARE_NO_SEGMENT || pare_duplicate_segment(duplicates, index)->flags ||
            (index != leader && duplicates->items[neighbour].leader != common))
            return PARE_NO_SEGMENT;
        common = duplicates->items[neighbour].leader;
    }
    return common;
}

static bool link_runs(pare_duplicates *duplicates)
{
    uint32_t(*common)[2] = calloc(duplicates->count, sizeof *common);
    if (!common)
        return false;
    for (uint32_t index = 0; index < duplicates->count; index++)
        for (int after = 0; after < 2 && duplicates->items[index].leader == index; after++)
            common[index][after] = common_neighbour(duplicates, index, after);
    for (uint32_t index = 0; index < duplicates->count; index++) {
        pare_duplicate *duplicate = &duplicates->items[index];
        uint32_t after = pare_duplicate_neighbour(duplicates, index, true);
        if (duplicate->leader == PARE_NO_SEGMENT || after == PARE_NO_SEGMENT)
            continue;
        const pare_duplicate *next = &duplicates->items[after];
        duplicate->goes_on = next->leader != PARE_NO_SEGMENT && next->leader != duplicate->leader &&
                             common[duplicate->leader][!duplicate->reversed] == next->leader &&
                             common[next->leader][next->reversed] == duplicate->leader;
    }
    free(common);
    return true;
}

static void number_segments(pare_duplicates *duplicates)
{
    pare_duplicate *item = duplicates->items;
    for (uint32_t outline = 0; outline < duplicates->outline_count; outline++) {
        const pare_path *path = duplicates->outlines[outline].path;
        for (uint32_t contour = 0; contour < path->contours.count; contour++)
            for (size_t i = 0; i < path->contours.items[contour].count; i++)
                *item++ = (pare_duplicate){ outline, contour, PARE_NO_SEGMENT, PARE_NO_SEGMENT, false, false };
    }
}

pare_status pare_duplicates_find(pare_duplicates *duplicates)
{
    size_t contours = 0, size = 2;
    for (pare_outline *outline = duplicates->outlines; outline < duplicates->outlines + duplicates->outline_count;
         outline++) {
        outline->first = duplicates->count;
        duplicates->count += outline->path->segments.count;
        contours += outline->path->contours.count;
    }
    if (contours < 2 || duplicates->count < 2)
        return PARE_OK;
    if (duplicates->count + contours + duplicates->outline_count >= PARE_NO_SEGMENT / 4)
        return PARE_TOO_LARGE;
    while (size < 2 * duplicates->count)
        size *= 2;
    uint32_t *table = calloc(size, sizeof *table);
    duplicates->items = calloc(duplicates->count, sizeof *duplicates->items);
    bool enough_memory = table && duplicates->items, any = false;
    if (enough_memory) {
        number_segments(duplicates);
        any = match(duplicates, table, size);
        any |= follow_links(duplicates);
    }
    free(table);
    if (any)
        return link_runs(duplicates) ? PARE_OK : PARE_NO_MEMORY;
    free(duplicates->items);
    duplicates->items = NULL;
    return enough_memory ? PARE_OK : PARE_NO_MEMORY;
}

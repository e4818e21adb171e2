#include "pipeline/chain.h"

#include "base/array.h"

/* An end looks at only so many others in a cell, which keeps the time linear. The cells start small and grow, so that
 * near ends have found each other before a cell gets crowded. */
enum { MOST_PER_CELL = 8, PASSES = 4, GROWTH = 16 };

static const double REVERSAL = 1 - 1e-9; /* the cosine from which one line only retraces the other */

typedef struct {
    pare_point cell;
    size_t end;
} entry;

typedef struct {
    double distance, bend;
    size_t first, second;
} pair;

typedef PARE_ARRAY(pair) pairs;

static int order(double a, double b)
{
    return (a > b) - (a < b);
}

static int by_cell(const void *a, const void *b)
{
    const entry *first = a, *second = b;
    return first->cell.x != second->cell.x   ? order(first->cell.x, second->cell.x)
           : first->cell.y != second->cell.y ? order(first->cell.y, second->cell.y)
                                             : order((double)first->end, (double)second->end);
}

static int by_merit(const void *a, const void *b)
{
    const pair *p = a, *q = b;
    return p->distance != q->distance ? order(p->distance, q->distance)
           : p->bend != q->bend       ? order(p->bend, q->bend)
           : p->first != q->first     ? order((double)p->first, (double)q->first)
                                      : order((double)p->second, (double)q->second);
}

static size_t first_from(const entry *entries, size_t count, entry key)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (by_cell(&entries[middle], &key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Lists the pairs of an end with later ones. */
static bool list_pairs(const pare_line_end *ends, const entry *entries, size_t count, entry own, double distance,
                       pairs *found)
{
    for (int dx = -1; dx <= 1; dx++)
        for (int dy = -1; dy <= 1; dy++) {
            entry key = { { own.cell.x + dx, own.cell.y + dy }, own.end + 1 };
            size_t from = first_from(entries, count, key);
            for (size_t i = from; i < count && i < from + MOST_PER_CELL && pare_same(entries[i].cell, key.cell); i++) {
                const pare_line_end *a = &ends[own.end], *b = &ends[entries[i].end];
                pair both = { pare_distance(a->at, b->at), pare_dot(a->outward, b->outward), own.end, entries[i].end };
                bool is_own_line = both.first / 2 == both.second / 2;
                bool is_allowed = is_own_line ? a->may_close : both.bend < REVERSAL || a->may_close || b->may_close;
                if (both.distance <= distance && is_allowed && !pare_array_push(found, both))
                    return false;
            }
        }
    return true;
}

static bool pair_free_ends(pare_line_end *ends, size_t count, double distance, entry *entries)
{
    size_t listed = 0;
    for (size_t i = 0; i < count; i++) {
        pare_point cell = { floor(ends[i].at.x / distance), floor(ends[i].at.y / distance) };
        if (ends[i].partner == PARE_NO_PARTNER && pare_is_finite(cell))
            entries[listed++] = (entry){ cell, i };
    }
    qsort(entries, listed, sizeof *entries, by_cell);
    pairs found = { 0 };
    bool stored = true;
    for (size_t i = 0; i < listed && stored; i++)
        stored = list_pairs(ends, entries, listed, entries[i], distance, &found);
    if (found.count)
        qsort(found.items, found.count, sizeof *found.items, by_merit);
    for (size_t i = 0; i < found.count; i++) {
        pair both = found.items[i];
        if (ends[both.first].partner == PARE_NO_PARTNER && ends[both.second].partner == PARE_NO_PARTNER) {
            ends[both.first].partner = both.second;
            ends[both.second].partner = both.first;
        }
    }
    free(found.items);
    return stored;
}

bool pare_pair_ends(pare_line_end *ends, size_t count, double distance)
{
    entry *entries = calloc(count + 1, sizeof *entries);
    bool stored = entries;
    for (size_t i = 0; i < count; i++)
        ends[i].partner = PARE_NO_PARTNER;
    for (int pass = 1; pass < PASSES; pass++)
        distance /= GROWTH;
    for (int pass = 0; pass < PASSES && stored; pass++, distance *= GROWTH)
        stored = pair_free_ends(ends, count, distance, entries);
    free(entries);
    return stored;
}

#include "geometry/point_index.h"

static const double CELL = 8; /* in reaches, so that most places need a look at one cell */

enum { MAX_LOOKS = 48 }; /* in a bucket, which keeps the time linear */

bool pare_point_index_open(pare_point_index *index, size_t expected, double reach)
{
    *index = (pare_point_index){ .reach = reach, .bucket_count = 16 };
    while (index->bucket_count < expected)
        index->bucket_count *= 2;
    return (index->buckets = calloc(index->bucket_count, sizeof *index->buckets));
}

static int64_t cell_of(const pare_point_index *index, double value)
{
    return (int64_t)floor(pare_clamp(value / (CELL * index->reach), -1e15, 1e15));
}

static uint32_t *bucket_of(const pare_point_index *index, size_t layer, int64_t x, int64_t y)
{
    uint64_t hash =
        ((uint64_t)x * 0x9e3779b97f4a7c15U + (uint64_t)y) * 0xc2b2ae3d27d4eb4fU + layer * 0xbf58476d1ce4e5b9U;
    return &index->buckets[(hash >> 32) & (index->bucket_count - 1)];
}

bool pare_point_index_add(pare_point_index *index, size_t layer, pare_indexed_point point)
{
    if (!pare_is_finite(point.at))
        return true;
    uint32_t *bucket = bucket_of(index, layer, cell_of(index, point.at.x), cell_of(index, point.at.y));
    point.next = *bucket;
    if (index->points.count >= UINT32_MAX || !pare_array_push(&index->points, point))
        return false;
    *bucket = (uint32_t)index->points.count;
    return true;
}

void pare_point_index_free(pare_point_index *index)
{
    free(index->buckets);
    free(index->points.items);
}

static size_t insert(const pare_indexed_point *point, pare_point p, const pare_indexed_point **found, size_t count,
                     size_t most)
{
    size_t place = count;
    for (; place && pare_squared_distance(found[place - 1]->at, p) > pare_squared_distance(point->at, p); place--)
        if (place < most)
            found[place] = found[place - 1];
    if (place < most)
        found[place] = point;
    return count + (count < most);
}

size_t pare_point_index_find(const pare_point_index *index, size_t layer, pare_point p,
                             const pare_indexed_point **found, size_t most)
{
    size_t count = 0;
    if (!pare_is_finite(p))
        return count;
    for (int64_t x = cell_of(index, p.x - index->reach); x <= cell_of(index, p.x + index->reach); x++)
        for (int64_t y = cell_of(index, p.y - index->reach); y <= cell_of(index, p.y + index->reach); y++)
            for (uint32_t k = *bucket_of(index, layer, x, y), looks = 0; k && looks < MAX_LOOKS;
                 k = index->points.items[k - 1].next, looks++)
                if (pare_squared_distance(index->points.items[k - 1].at, p) <= index->reach * index->reach)
                    count = insert(&index->points.items[k - 1], p, found, count, most);
    return count;
}

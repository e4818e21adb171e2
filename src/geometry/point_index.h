/* Finds the points that lie near a place, by a hash table over a grid of cells. */
#ifndef PARE_GEOMETRY_POINT_INDEX_H
#define PARE_GEOMETRY_POINT_INDEX_H

#include <stdint.h>

#include "base/array.h"
#include "geometry/point.h"

typedef struct {
    pare_point at;
    uint32_t keys[3]; /* the caller's */
    uint32_t next;    /* in its bucket: an index plus one, or zero */
} pare_indexed_point;

typedef struct {
    double reach;
    uint32_t *buckets;
    size_t bucket_count;
    PARE_ARRAY(pare_indexed_point) points;
} pare_point_index;

/* Layers spread points that fall on one place. These return false when memory runs out. */
bool pare_point_index_open(pare_point_index *index, size_t expected, double reach);
bool pare_point_index_add(pare_point_index *index, size_t layer, pare_indexed_point point);
void pare_point_index_free(pare_point_index *index);

/* Lists up to `most` points within reach, the nearest first. In a crowd it sees only the latest, and it may also list
 * those of another layer. */
size_t pare_point_index_find(const pare_point_index *index, size_t layer, pare_point p,
                             const pare_indexed_point **found, size_t most);

#endif

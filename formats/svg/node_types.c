/* The letters are c for a corner, s for a smooth node, z for a symmetric one and a for one with automatic handles. A
 * closed contour lists its first node again at the end. A node that stays keeps its letter as far as that is still
 * true, and a new one gets the letter that its handles show. */
#include "svg/node_types.h"

static const double SMOOTH_SLOPE = 0.07;   /* 4 degrees, which allows for rounded handles */
static const double SYMMETRY_NOISE = 1e-6; /* of a handle's length */

/* An input node, in a grid whose cells are as wide as a node can move. */
typedef struct {
    pare_point cell, at;
    size_t order;
    int letter;
} node;

typedef struct {
    PARE_ARRAY(node) nodes; /* sorted by cell */
    double reach;
} node_index;

static int compare_nodes(const void *first, const void *second)
{
    const node *a = first, *b = second;
    if (!pare_same(a->cell, b->cell))
        return (a->cell.x != b->cell.x ? a->cell.x < b->cell.x : a->cell.y < b->cell.y) ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static pare_point node_at(const pare_path *path, const pare_contour *contour, size_t index)
{
    return index ? path->segments.items[contour->first + index - 1].curve.p3 : contour->start;
}

static pare_point cell_of(const node_index *index, pare_point at)
{
    return (pare_point){ floor(at.x / index->reach), floor(at.y / index->reach) };
}

static bool index_nodes(const pare_path *path, const pare_xml_text *text, pare_xml_span letters, node_index *index)
{
    for (size_t c = 0, next = letters.start; c < path->contours.count; c++)
        for (size_t i = 0; i <= path->contours.items[c].count && path->contours.items[c].count; i++, next++) {
            pare_point at = node_at(path, &path->contours.items[c], i);
            node found = { cell_of(index, at), at, next, next < letters.end ? pare_xml_unit(text, next) : 'c' };
            if (!pare_array_push(&index->nodes, found))
                return false;
        }
    if (index->nodes.count)
        qsort(index->nodes.items, index->nodes.count, sizeof(node), compare_nodes);
    return true;
}

static size_t first_from_cell(const node_index *index, pare_point cell)
{
    size_t low = 0;
    for (size_t high = index->nodes.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare_nodes(&index->nodes.items[middle], &(node){ .cell = cell }) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* That of the nearest input node within reach, or 0. Of a crowd, only the first few are looked at. */
static int old_letter(const node_index *index, pare_point at)
{
    enum { CROWD = 32 };
    pare_point cell = cell_of(index, at);
    double least = index->reach;
    int letter = 0;
    for (int column = -1; column <= 1; column++) {
        size_t first = first_from_cell(index, (pare_point){ cell.x + column, cell.y - 1 });
        for (size_t i = first; i < index->nodes.count && i < first + CROWD; i++) {
            const node *other = &index->nodes.items[i];
            if (other->cell.x != cell.x + column || other->cell.y > cell.y + 1)
                break;
            if (pare_distance(other->at, at) < least) {
                least = pare_distance(other->at, at);
                letter = other->letter;
            }
        }
    }
    return letter;
}

static char letter_between(const node_index *index, const pare_segment *before, const pare_segment *after)
{
    pare_point in = pare_segment_end_direction(before), out = pare_segment_start_direction(after);
    int old = old_letter(index, after->curve.p0);
    if (old == 'c' || (before->kind == PARE_LINE && after->kind == PARE_LINE) ||
        !(fabs(pare_cross(in, out)) < SMOOTH_SLOPE * pare_dot(in, out)))
        return 'c';
    pare_point mirrored = pare_mirrored(before->curve.p2, after->curve.p0);
    return old == 'z' &&
                   pare_distance(mirrored, after->curve.p1) <= SYMMETRY_NOISE * pare_distance(mirrored, after->curve.p0)
               ? 'z'
               : 's';
}

void pare_svg_write_node_types(const pare_shape *shape, const pare_xml_text *text, pare_xml_span old, pare_buffer *out)
{
    const pare_path *path = &shape->result.path;
    node_index index = { .reach = shape->result.error_bound / shape->constraints.magnification +
                                  PARE_WRITE_ACCURACY * (1 + pare_path_magnitude(path)) };
    out->failed |= !index_nodes(&shape->path, text, old, &index);
    for (size_t c = 0; c < path->contours.count && !out->failed; c++) {
        const pare_contour *contour = &path->contours.items[c];
        for (size_t i = 0, count = contour->count; i <= count && count; i++) {
            const pare_segment *segments = path->segments.items + contour->first;
            bool is_end = !contour->closed && (i == 0 || i == count);
            pare_buffer_append_byte(
                out, is_end ? 'c' : letter_between(&index, &segments[(i + count - 1) % count], &segments[i % count]));
        }
    }
    free(index.nodes.items);
}

/* Follows the paint graph of COLR version 1 for its transforms. Version 0 has none. */
#include "opentype/colour.h"

#include "base/error.h"

enum { MAX_DEPTH = 64, MAX_STEPS = 1 << 24, BASE_RECORD_SIZE = 6 };

/* From PAINT_TRANSFORM on, each even format is followed by its variable form, which starts alike. */
enum {
    PAINT_LAYERS = 1,
    PAINT_GLYPH = 10,
    PAINT_COLOUR_GLYPH = 11,
    PAINT_TRANSFORM = 12,
    PAINT_SCALE = 16,
    PAINT_SCALE_UNIFORM = 20,
    PAINT_ROTATE = 24,
    PAINT_SKEW = 28,
    PAINT_COMPOSITE = 32
};

static const char VARYING_SCALE[] = PARE_UNKNOWN_PAINT "a colour glyph enlarges it by an amount that varies";

static const char UNKNOWN_SCALE[] =
    PARE_DAMAGED "it is in a colour glyph that is circular, damaged or too large to follow";

typedef struct {
    const pare_table *table;
    size_t bases, layers, steps;
    pare_shape *shapes;
    size_t count;
    bool *is_skipped; /* for each byte at which a paint may start; NULL until one is */
} paint_graph;

static pare_reader reader_at(const paint_graph *graph, size_t at)
{
    return pare_reader_at(graph->table->bytes, graph->table->size, at);
}

static size_t read_u24(pare_reader *reader)
{
    size_t high = pare_read_u8(reader);
    return high << 16 | pare_read_u16(reader);
}

static double affine_stretch(pare_reader *reader)
{
    double m[4];
    for (size_t i = 0; i < PARE_COUNT(m); i++)
        m[i] = (int32_t)pare_read_u32(reader) / 65536.0;
    return pare_matrix_stretch((pare_matrix){ m[0], m[1], m[2], m[3], 0, 0 });
}

/* `reader` stands after the offset of the paint that is transformed. */
static double stretch_of(const paint_graph *graph, unsigned format, size_t at, pare_reader *reader)
{
    if (format / 2 == PAINT_TRANSFORM / 2) {
        pare_reader matrix = reader_at(graph, at + read_u24(reader));
        double stretch = affine_stretch(&matrix);
        reader->failed |= matrix.failed;
        return stretch;
    }
    if (format < PAINT_SCALE || (format >= PAINT_ROTATE && format < PAINT_SKEW))
        return 1;
    double x = pare_read_i16(reader) / 16384.0;
    if (format >= PAINT_SCALE_UNIFORM && format < PAINT_ROTATE)
        return fabs(x);
    double y = pare_read_i16(reader) / 16384.0;
    if (format < PAINT_SCALE_UNIFORM)
        return pare_max(fabs(x), fabs(y));
    return pare_matrix_stretch((pare_matrix){ 1, tan(y * M_PI), -tan(x * M_PI), 1, 0, 0 });
}

static bool stretch_varies(unsigned format)
{
    return format % 2 &&
           (format == PAINT_TRANSFORM + 1 || (format > PAINT_SCALE && format < PAINT_ROTATE) || format > PAINT_SKEW);
}

/* The records are sorted by glyph. Zero if it has none. */
static size_t paint_of_glyph(const paint_graph *graph, unsigned glyph)
{
    pare_reader list = reader_at(graph, graph->bases);
    for (size_t low = 0, high = pare_read_u32(&list); low < high;) {
        size_t middle = (low + high) / 2;
        pare_reader record = reader_at(graph, graph->bases + 4 + middle * BASE_RECORD_SIZE);
        unsigned found = pare_read_u16(&record);
        if (found == glyph)
            return graph->bases + pare_read_u32(&record);
        if (found < glyph)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

typedef struct {
    size_t glyph; /* whose outline it paints, or SIZE_MAX */
    double stretch;
    bool varies;
    size_t child_count, children[UINT8_MAX];
} paint;

static void read_layers(const paint_graph *graph, pare_reader *reader, paint *layers)
{
    size_t count = pare_read_u8(reader), first = pare_read_u32(reader);
    pare_reader list = reader_at(graph, graph->layers + 4 + 4 * first);
    while (layers->child_count < count && !reader->failed) {
        layers->children[layers->child_count] = graph->layers + pare_read_u32(&list);
        reader->failed = list.failed;
        layers->child_count += !list.failed;
    }
}

/* False if it is cut short. */
static bool read_paint(const paint_graph *graph, size_t at, paint *out)
{
    pare_reader reader = reader_at(graph, at);
    unsigned format = pare_read_u8(&reader);
    out->glyph = SIZE_MAX;
    out->stretch = 1;
    out->varies = false;
    out->child_count = 0;
    if (format == PAINT_LAYERS) {
        read_layers(graph, &reader, out);
    } else if (format == PAINT_COLOUR_GLYPH) {
        out->children[0] = paint_of_glyph(graph, pare_read_u16(&reader));
        out->child_count = out->children[0] != 0;
    } else if (format >= PAINT_GLYPH && format <= PAINT_COMPOSITE) {
        out->children[out->child_count++] = at + read_u24(&reader);
        if (format == PAINT_GLYPH) {
            out->glyph = pare_read_u16(&reader);
        } else if (format == PAINT_COMPOSITE) {
            pare_read_u8(&reader);
            out->children[out->child_count++] = at + read_u24(&reader);
        } else {
            out->stretch = stretch_of(graph, format, at, &reader);
            out->varies = stretch_varies(format);
        }
    }
    return !reader.failed;
}

/* False if the graph cannot be followed to its ends, as in a cycle. */
static bool magnify(paint_graph *graph, size_t at, double scale, bool varies, int depth)
{
    paint node;
    if (depth == MAX_DEPTH || ++graph->steps > MAX_STEPS || !isfinite(scale) || !read_paint(graph, at, &node))
        return false;
    if (node.glyph < graph->count) {
        pare_shape *shape = &graph->shapes[node.glyph];
        shape->constraints.magnification =
            pare_max(shape->constraints.magnification, scale * pare_matrix_stretch(shape->placement));
        shape->skip_reason = varies ? VARYING_SCALE : shape->skip_reason;
    }
    for (size_t i = 0; i < node.child_count; i++)
        if (!magnify(graph, node.children[i], scale * node.stretch, varies || node.varies, depth + 1))
            return false;
    return true;
}

static void skip_glyph(paint_graph *graph, size_t glyph)
{
    if (glyph < graph->count)
        graph->shapes[glyph].skip_reason = UNKNOWN_SCALE;
}

/* Skips every outline that is painted from `root` on, visiting each paint once. False when memory runs out. */
static bool skip_painted(paint_graph *graph, size_t root)
{
    PARE_ARRAY(size_t) waiting = { 0 };
    if (!graph->is_skipped)
        graph->is_skipped = calloc(graph->table->size, sizeof *graph->is_skipped);
    bool has_memory = graph->is_skipped && pare_array_push(&waiting, root);
    while (has_memory && waiting.count) {
        size_t at = waiting.items[--waiting.count];
        if (at >= graph->table->size || graph->is_skipped[at])
            continue;
        graph->is_skipped[at] = true;
        paint node;
        if (read_paint(graph, at, &node))
            skip_glyph(graph, node.glyph);
        for (size_t i = 0; i < node.child_count && has_memory; i++)
            has_memory = pare_array_push(&waiting, node.children[i]);
    }
    free(waiting.items);
    return has_memory;
}

pare_status pare_colour_magnify(const pare_face *face, bool can_skip, pare_shape *shapes, size_t count,
                                pare_error *error)
{
    if (!pare_face_u16(face, "COLR", 0))
        return PARE_OK;
    paint_graph graph = { .table = pare_face_find(face, "COLR"), .shapes = shapes, .count = count };
    pare_reader header = reader_at(&graph, 14);
    graph.bases = pare_read_u32(&header);
    graph.layers = pare_read_u32(&header);
    pare_reader list = reader_at(&graph, graph.bases);
    size_t left = graph.bases ? pare_read_u32(&list) : 0;
    if (header.failed || list.failed || left > (list.size - list.at) / BASE_RECORD_SIZE)
        return pare_fail(error, PARE_BAD_INPUT, "table 'COLR' is cut short or corrupt");
    bool has_memory = true;
    for (; left && has_memory; left--) {
        size_t glyph = pare_read_u16(&list), root = graph.bases + pare_read_u32(&list);
        if (magnify(&graph, root, 1, false, 0) || !can_skip)
            continue;
        skip_glyph(&graph, glyph);
        has_memory = skip_painted(&graph, root);
    }
    free(graph.is_skipped);
    return has_memory ? PARE_OK : pare_fail_memory(error);
}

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

static const char VARYING_SCALE[] = "a colour glyph enlarges it by an amount that varies";

typedef struct {
    const pare_table *table;
    size_t bases, layers, steps;
    pare_shape *shapes;
    size_t count;
    int varying_stretches; /* above the paint that is being visited */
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

static bool visit(paint_graph *graph, size_t at, double scale, int depth);

static bool visit_layers(paint_graph *graph, pare_reader *reader, double scale, int depth)
{
    size_t count = pare_read_u8(reader), first = pare_read_u32(reader);
    pare_reader list = reader_at(graph, graph->layers + 4 + 4 * first);
    for (size_t i = 0; i < count; i++)
        if (!visit(graph, graph->layers + pare_read_u32(&list), scale, depth) || list.failed)
            return false;
    return !reader->failed;
}

static bool visit(paint_graph *graph, size_t at, double scale, int depth)
{
    pare_reader reader = reader_at(graph, at);
    unsigned format = pare_read_u8(&reader);
    if (reader.failed || ++depth > MAX_DEPTH || ++graph->steps > MAX_STEPS)
        return false;
    if (format == PAINT_LAYERS)
        return visit_layers(graph, &reader, scale, depth);
    if (format < PAINT_GLYPH || format > PAINT_COMPOSITE)
        return true;
    if (format == PAINT_COLOUR_GLYPH) {
        size_t paint = paint_of_glyph(graph, pare_read_u16(&reader));
        return !paint || visit(graph, paint, scale, depth);
    }
    size_t child = at + read_u24(&reader);
    if (format == PAINT_GLYPH) {
        size_t glyph = pare_read_u16(&reader);
        if (glyph < graph->count)
            graph->shapes[glyph].constraints.magnification =
                pare_max(graph->shapes[glyph].constraints.magnification,
                         scale * pare_matrix_stretch(graph->shapes[glyph].placement));
        if (glyph < graph->count && graph->varying_stretches)
            graph->shapes[glyph].skip_reason = VARYING_SCALE;
    } else if (format == PAINT_COMPOSITE) {
        pare_read_u8(&reader);
        if (!visit(graph, at + read_u24(&reader), scale, depth))
            return false;
    } else {
        scale *= stretch_of(graph, format, at, &reader);
    }
    graph->varying_stretches += stretch_varies(format);
    bool sound = !reader.failed && isfinite(scale) && visit(graph, child, scale, depth);
    graph->varying_stretches -= stretch_varies(format);
    return sound;
}

pare_status pare_colour_magnify(const pare_face *face, pare_shape *shapes, size_t count, pare_error *error)
{
    if (!pare_face_u16(face, "COLR", 0))
        return PARE_OK;
    paint_graph graph = { .table = pare_face_find(face, "COLR"), .shapes = shapes, .count = count };
    pare_reader header = reader_at(&graph, 14);
    graph.bases = pare_read_u32(&header);
    graph.layers = pare_read_u32(&header);
    pare_reader list = reader_at(&graph, graph.bases);
    bool sound = !header.failed;
    for (size_t left = graph.bases ? pare_read_u32(&list) : 0; left && sound; left--) {
        pare_read_u16(&list);
        size_t paint = graph.bases + pare_read_u32(&list);
        sound = !list.failed && visit(&graph, paint, 1, 0);
    }
    return sound ? PARE_OK : pare_fail(error, PARE_BAD_INPUT, "table 'COLR' is cut short, corrupt or circular");
}

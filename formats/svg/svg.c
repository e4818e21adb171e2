/* The SVG format. Reading notes where each shape's geometry stands in the file; writing replaces only those bytes. */
#include "base/error.h"
#include "base/gzip.h"
#include "svg/create.h"
#include "svg/path_data.h"
#include "svg/primitive.h"
#include "svg/scene.h"
#include "svg/text.h"
#include "xml/markup.h"

#define MAX_EXPANDED_SIZE ((size_t)256 << 20)
#define SNIFFED_SIZE ((size_t)1 << 14)
#define BASE_STEPS 100000000
#define STEPS_PER_BYTE 100

typedef struct {
    pare_xml_span span; /* the value, or a primitive's name; starts at 0 if it cannot be replaced */
    pare_svg_tag tag;
} slot;

typedef struct {
    const unsigned char *file;
    size_t file_size;
    bool compressed;
    pare_buffer expanded;
    pare_xml_text text;
    slot *slots; /* one for each shape */
} source;

static const pare_storage path_storage = {
    .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_QUADRATIC) | PARE_KIND(PARE_CUBIC) | PARE_KIND(PARE_ARC),
    .overhead = { [PARE_ARC] = 5 },
    .text = true,
    .relative = true,
    .mirrors = true,
};

static const pare_storage points_storage = { .kinds = PARE_KIND(PARE_LINE), .text = true };

static bool recognises(const unsigned char *bytes, size_t size)
{
    pare_buffer start = { 0 };
    bool lacked_memory = false; /* then the reader has the say */
    pare_xml_text text = pare_xml_text_of(bytes, size);
    if (pare_gzip_recognises(bytes, size)) {
        /* A stream that is cut short or too long still gives its start. */
        lacked_memory = pare_gzip_expand(bytes, size, SNIFFED_SIZE, &start, NULL) == PARE_NO_MEMORY;
        text = pare_xml_text_of(start.bytes, start.size);
    }
    bool found = lacked_memory || pare_xml_root_is(&text, "svg") != PARE_XML_NO;
    pare_buffer_free(&start);
    return found;
}

static bool converts(pare_read_options asked)
{
    return asked.extension && !pare_svg_among(asked.extension, "svg svgz");
}

static bool is_shape(const pare_svg_element *element, pare_read_options asked)
{
    if (pare_svg_is_primitive(element->tag))
        return converts(asked) || ((asked.round_primitives || asked.lists_primitives) && pare_svg_is_round(element));
    return element->tag == PARE_SVG_PATH || element->tag == PARE_SVG_POLYLINE || element->tag == PARE_SVG_POLYGON;
}

static const char *geometry_attribute(const pare_svg_element *element)
{
    return element->tag == PARE_SVG_PATH ? "d" : "points";
}

static bool is_regenerated(const pare_svg_element *element)
{
    return pare_svg_get(element, "sodipodi:type") || pare_svg_get(element, "inkscape:original-d") ||
           pare_svg_get(element, "inkscape:path-effect") || pare_svg_get(element, "inkscape:connector-type");
}

static const char *const kinds[] = {
    [PARE_SVG_PATH] = "path", [PARE_SVG_POLYLINE] = "polyline", [PARE_SVG_POLYGON] = "polygon",
    [PARE_SVG_RECT] = "rect", [PARE_SVG_CIRCLE] = "circle",     [PARE_SVG_ELLIPSE] = "ellipse",
    [PARE_SVG_LINE] = "line"
};

/* Fails only for lack of memory. A primitive gets its path later, with the scene. */
static bool read_shape(const pare_svg_element *element, pare_shape *shape)
{
    const char *id = pare_svg_get(element, "id"), *data = pare_svg_get(element, geometry_attribute(element));
    bool is_path = element->tag == PARE_SVG_PATH, closed = element->tag == PARE_SVG_POLYGON;
    bool is_primitive = pare_svg_is_primitive(element->tag);
    *shape = (pare_shape){ .kind = kinds[element->tag],
                           .line = element->line,
                           .placement = pare_matrix_identity(),
                           .constraints.magnification = 1,
                           .constraints.storage = is_path || is_primitive ? &path_storage : &points_storage };
    pare_status status = PARE_OK;
    if (data && !is_primitive)
        status = is_path ? pare_svg_read_path(data, &shape->path) : pare_svg_read_points(data, closed, &shape->path);
    pare_path_trim(&shape->path);
    if (status == PARE_BAD_INPUT)
        pare_svg_skip(shape, is_path ? "its path data has an error" : "its list of points has an error");
    if (element->from_entity)
        pare_svg_skip(shape, "it comes from an entity");
    if (is_regenerated(element))
        pare_svg_skip(shape, "an editor regenerates it from other attributes");
    if (id && *id) {
        shape->name = strdup(id);
        if (!shape->name)
            return false;
    }
    return status != PARE_NO_MEMORY;
}

static bool read_shapes(const pare_svg_tree *tree, pare_document *document, source *s)
{
    size_t count = 0;
    for (size_t i = 0; i < tree->elements.count; i++)
        count += is_shape(tree->elements.items[i], document->asked);
    s->slots = calloc(count + 1, sizeof *s->slots);
    if (!s->slots || !pare_array_reserve(&document->shapes, count))
        return false;
    for (size_t i = 0; i < tree->elements.count; i++) {
        pare_svg_element *element = tree->elements.items[i];
        if (!is_shape(element, document->asked))
            continue;
        s->slots[document->shapes.count].tag = element->tag;
        element->shape = &document->shapes.items[document->shapes.count++];
        if (!read_shape(element, element->shape))
            return false;
        if (pare_svg_is_primitive(element->tag) && !document->asked.round_primitives)
            pare_svg_skip(element->shape, "simplify leaves circles, ellipses and rectangles as they are");
    }
    return true;
}

/* Pairs the file's start tags with the tree's elements; false if they differ, as they can in an encoding that uses
 * ASCII bytes for other characters. */
static bool locate_shapes(const pare_svg_tree *tree, const pare_document *document, source *s)
{
    pare_xml_scanner scanner = { .text = &s->text };
    pare_xml_span name, value;
    for (size_t i = 0; i < tree->elements.count; i++) {
        const pare_svg_element *element = tree->elements.items[i];
        if (element->from_entity)
            continue;
        if (!pare_xml_next_tag(&scanner, &name))
            return false;
        if (!element->shape)
            continue;
        if (!pare_xml_span_is(&s->text, name, element->name))
            return false;
        element->shape->line = scanner.newlines + 1;
        slot *place = &s->slots[element->shape - document->shapes.items];
        if (pare_svg_is_primitive(element->tag)) {
            place->span = name;
            continue;
        }
        while (pare_xml_next_attribute(&scanner, &name, &value))
            if (pare_xml_span_is(&s->text, name, geometry_attribute(element)))
                place->span = value;
        if (!place->span.start && element->shape->path.contours.count)
            pare_svg_skip(element->shape, "its geometry is a default from the DOCTYPE");
    }
    return !pare_xml_next_tag(&scanner, &name);
}

static pare_status read_tree(pare_svg_tree *tree, pare_document *document, source *s, pare_error *error)
{
    pare_status status = pare_svg_parse(&s->text, tree, error);
    if (status != PARE_OK)
        return status;
    if (!read_shapes(tree, document, s))
        return pare_fail_memory(error);
    if (!locate_shapes(tree, document, s)) {
        tree->skip_reason = "the file's encoding cannot be edited in place";
        memset(s->slots, 0, document->shapes.count * sizeof *s->slots);
    }
    tree->steps_left = BASE_STEPS + STEPS_PER_BYTE * (int64_t)s->text.size;
    document->lists_copies = converts(document->asked);
    return pare_svg_resolve_scene(tree, document, error);
}

static pare_status read_file(const unsigned char *bytes, size_t size, pare_document *document, pare_error *error)
{
    source *s = document->source = malloc(sizeof *s);
    if (!s)
        return pare_fail_memory(error);
    *s = (source){ .file = bytes,
                   .file_size = size,
                   .compressed = pare_gzip_recognises(bytes, size),
                   .text = pare_xml_text_of(bytes, size) };
    document->form = s->compressed ? "svgz" : "svg";
    if (s->compressed) {
        pare_status status = pare_gzip_expand(bytes, size, MAX_EXPANDED_SIZE, &s->expanded, error);
        if (status != PARE_OK)
            return status;
        s->text = pare_xml_text_of(s->expanded.bytes, s->expanded.size);
    }
    pare_svg_tree tree = { 0 };
    pare_status status = read_tree(&tree, document, s, error);
    pare_svg_tree_free(&tree);
    return status;
}

/* The file as it is rewritten, from front to back. */
typedef struct {
    const pare_xml_text *text;
    pare_buffer *out;
    size_t copied; /* in units */
} editor;

static void replace(editor *e, pare_xml_span span, const pare_buffer *ascii)
{
    size_t unit = e->text->unit_size;
    pare_buffer_append(e->out, e->text->bytes + e->copied * unit, (span.start - e->copied) * unit);
    if (ascii)
        pare_xml_text_encode(e->text, ascii, e->out);
    e->copied = span.end;
}

static bool is_geometry(const pare_xml_text *text, pare_xml_span name, pare_svg_tag tag)
{
    for (const char *const *known = pare_svg_primitive_attributes(tag); *known; known++)
        if (pare_xml_span_is(text, name, *known))
            return true;
    return false;
}

/* The first geometry attribute becomes `d`, and the others go with the space before them. False if there is none. */
static bool turn_into_path(editor *e, const slot *place, const pare_buffer *data)
{
    unsigned char path[] = "path", d[] = "d";
    const pare_buffer element_name = { .bytes = path, .size = sizeof path - 1 }, data_name = { .bytes = d, .size = 1 };
    pare_xml_scanner scanner = { .text = e->text, .at = place->span.end };
    pare_xml_span end_tag = pare_xml_end_tag(scanner), name, value;
    bool placed = false;
    replace(e, place->span, &element_name);
    for (size_t start = scanner.at; pare_xml_next_attribute(&scanner, &name, &value); start = scanner.at) {
        if (!is_geometry(e->text, name, place->tag))
            continue;
        if (placed) {
            replace(e, (pare_xml_span){ start, scanner.at }, NULL);
        } else {
            replace(e, name, &data_name);
            replace(e, value, data);
            placed = true;
        }
    }
    if (end_tag.start)
        replace(e, end_tag, &element_name);
    return placed;
}

/* False, with nothing written, if the original stays. `value` is scratch space. */
static bool write_shape(editor *e, pare_shape *shape, const slot *place, bool no_larger, pare_buffer *value)
{
    value->size = 0;
    if (place->span.start <= e->copied)
        return false;
    bool written =
        shape->constraints.storage == &path_storage
            ? pare_svg_write_path(&shape->result.path, shape->result.write_allowance, value, &shape->write_error)
            : pare_svg_write_points(&shape->result.path, place->tag == PARE_SVG_POLYGON, value);
    if (!written)
        return false;
    size_t old_size = e->out->size, old_copied = e->copied;
    if (pare_svg_is_primitive(place->tag))
        written = turn_into_path(e, place, value);
    else
        replace(e, place->span, value);
    if (written && !(no_larger && e->out->size - old_size > (e->copied - old_copied) * e->text->unit_size))
        return true;
    e->out->size = old_size;
    e->copied = old_copied;
    return false;
}

/* Returns whether any shape changed. */
static bool splice(pare_document *document, bool no_shape_larger, pare_buffer *out)
{
    const source *s = document->source;
    pare_buffer value = { 0 };
    editor e = { .text = &s->text, .out = out };
    bool changed = false;
    for (size_t i = 0; i < document->shapes.count; i++) {
        pare_shape *shape = &document->shapes.items[i];
        const slot *place = &s->slots[i];
        /* Catching up first means that a shape that stays takes back only its own bytes. */
        if (shape->changed && place->span.start > e.copied)
            replace(&e, (pare_xml_span){ place->span.start - 1, place->span.start - 1 }, NULL);
        shape->changed =
            shape->changed && write_shape(&e, shape, place, no_shape_larger && !shape->result.shares_border, &value);
        changed |= shape->changed;
    }
    size_t copied = e.copied * s->text.unit_size;
    pare_buffer_append(out, s->text.bytes + copied, s->text.size - copied);
    out->failed |= value.failed;
    pare_buffer_free(&value);
    return changed;
}

static pare_status write_compressed(pare_document *document, bool no_shape_larger, pare_buffer *out, pare_error *error)
{
    const source *s = document->source;
    pare_buffer plain = { 0 };
    pare_status status = PARE_OK;
    bool changed = splice(document, no_shape_larger, &plain);
    if (plain.failed)
        out->failed = true;
    else if (s->compressed && !changed)
        pare_buffer_append(out, s->file, s->file_size);
    else
        status = pare_gzip_compress(plain.bytes, plain.size, out, error);
    pare_buffer_free(&plain);
    return status;
}

static pare_status write_file(pare_document *document, const pare_write_options *options, pare_buffer *out,
                              pare_error *error)
{
    const source *s = document->source;
    pare_status status = PARE_OK;
    if (options->extension ? !strcmp(options->extension, "svgz") : s->compressed)
        status = write_compressed(document, options->no_shape_larger, out, error);
    else
        splice(document, options->no_shape_larger, out);
    return out->failed ? pare_fail_memory(error) : status;
}

static void release(void *state)
{
    source *s = state;
    if (!s)
        return;
    pare_buffer_free(&s->expanded);
    free(s->slots);
    free(s);
}

static const char *const extensions[] = { "svg", "svgz", NULL };

const pare_format pare_svg_format = {
    .name = "SVG",
    .extensions = extensions,
    .recognises = recognises,
    .read = read_file,
    .write = write_file,
    .create = pare_svg_create,
    .created_storage = &path_storage,
    .lost_in_conversion =
        "only outlines are converted, in black or white: no colours, text, images, markers, masks or filters",
    .release = release
};

/* The SVG format. Reading notes where each shape's geometry stands in the file; writing replaces only those bytes. */
#include "base/error.h"
#include "base/gzip.h"
#include "svg/create.h"
#include "svg/path_data.h"
#include "svg/primitive.h"
#include "svg/scene.h"
#include "svg/source.h"
#include "svg/text.h"

#define MAX_EXPANDED_SIZE ((size_t)256 << 20)
#define SNIFFED_SIZE ((size_t)1 << 14)
#define BASE_STEPS 100000000
#define STEPS_PER_BYTE 100

#define BEZIER_KINDS (PARE_KIND(PARE_LINE) | PARE_KIND(PARE_QUADRATIC) | PARE_KIND(PARE_CUBIC))

#define PATH_STORAGE(own_kinds, arc_overhead)                                                                          \
    {                                                                                                                  \
        .kinds = (own_kinds), .overhead = { [PARE_ARC] = (arc_overhead) }, .text = true, .relative = true,             \
        .mirrors = true                                                                                                \
    }

/* An arc's letter, rotation and flags are dear among curves. Among other arcs they repeat, and so do its radii. */
static const pare_storage path_storage = PATH_STORAGE(BEZIER_KINDS | PARE_KIND(PARE_ARC), 9);
static const pare_storage arc_storage = PATH_STORAGE(BEZIER_KINDS | PARE_KIND(PARE_ARC), 4);

/* Inkscape cuts an arc into cubics before it counts nodes, so a path that lists its node types gains no arcs. */
static const pare_storage typed_storage = PATH_STORAGE(BEZIER_KINDS, 0);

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
static bool read_shape(const pare_svg_element *element, pare_svg_source *s, pare_shape *shape)
{
    const char *id = pare_svg_get(element, "id"), *data = pare_svg_get(element, pare_svg_geometry_attribute(element));
    bool is_path = element->tag == PARE_SVG_PATH, closed = element->tag == PARE_SVG_POLYGON;
    bool is_primitive = pare_svg_is_primitive(element->tag);
    *shape = (pare_shape){ .kind = kinds[element->tag],
                           .line = element->line,
                           .placement = pare_matrix_identity(),
                           .constraints.magnification = 1 };
    pare_status status = PARE_OK;
    if (data && !is_primitive)
        status = is_path ? pare_svg_read_path(data, &shape->path, &s->packs_arcs)
                         : pare_svg_read_points(data, closed, &shape->path);
    pare_path_trim(&shape->path);
    if (status == PARE_BAD_INPUT)
        pare_svg_skip(shape, is_path ? PARE_DAMAGED "its path data has an error"
                                     : PARE_DAMAGED "its list of points has an error");
    if (element->from_entity)
        pare_svg_skip(shape, PARE_CANNOT_STORE "it comes from an entity");
    if (is_regenerated(element))
        pare_svg_skip(shape, PARE_DYNAMIC "an editor regenerates it from other attributes");
    if (id && *id) {
        shape->name = strdup(id);
        if (!shape->name)
            return false;
    }
    return status != PARE_NO_MEMORY;
}

static bool read_shapes(const pare_svg_tree *tree, pare_document *document, pare_svg_source *s)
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
        element->shape = &document->shapes.items[document->shapes.count++];
        if (!read_shape(element, s, element->shape))
            return false;
        if (pare_svg_is_primitive(element->tag) && !document->asked.round_primitives)
            pare_svg_skip(element->shape, "simplify leaves circles, ellipses and rectangles as they are");
    }
    return true;
}

/* Pairs the file's start tags with the tree's elements; false if they differ, as they can in an encoding that uses
 * ASCII bytes for other characters. */
static bool locate_shapes(const pare_svg_tree *tree, const pare_document *document, pare_svg_source *s)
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
        bool has_geometry = pare_svg_is_primitive(element->tag);
        for (pare_xml_span attribute; pare_xml_next_attribute(&scanner, &attribute, &value);)
            has_geometry |= pare_xml_span_is(&s->text, attribute, pare_svg_geometry_attribute(element));
        if (has_geometry)
            s->slots[element->shape - document->shapes.items].name = name;
        else if (element->shape->path.contours.count)
            pare_svg_skip(element->shape, PARE_CANNOT_STORE "its geometry is a default from the DOCTYPE");
    }
    return !pare_xml_next_tag(&scanner, &name);
}

/* Arcs count as common from a third of the curves. */
static const pare_storage *storage_for_path(const pare_path *path, bool avoids_arcs)
{
    size_t arcs = 0, curves = 0;
    for (size_t i = 0; i < path->segments.count; i++) {
        arcs += path->segments.items[i].kind == PARE_ARC;
        curves += path->segments.items[i].kind != PARE_LINE;
    }
    return avoids_arcs && !arcs ? &typed_storage : 3 * arcs > curves ? &arc_storage : &path_storage;
}

static void fill_slot(const pare_svg_tree *tree, const pare_svg_element *element, const pare_read_options *asked,
                      pare_svg_slot *slot)
{
    pare_shape *shape = element->shape;
    bool is_list = element->tag == PARE_SVG_POLYLINE || element->tag == PARE_SVG_POLYGON;
    slot->tag = element->tag;
    slot->is_skipped = shape->skip_reason;
    slot->becomes_path =
        is_list ? asked->to_paths && !pare_svg_reason_to_keep_name(tree, element) : element->tag != PARE_SVG_PATH;
    slot->has_node_types = element->tag == PARE_SVG_PATH && pare_svg_get(element, "sodipodi:nodetypes");
    shape->constraints.storage = is_list && !slot->becomes_path
                                     ? &points_storage
                                     : storage_for_path(&shape->path, slot->has_node_types && !asked->arcs);
}

static pare_status read_tree(pare_svg_tree *tree, pare_document *document, pare_svg_source *s, pare_error *error)
{
    pare_status status = pare_svg_parse(&s->text, tree, error);
    if (status != PARE_OK)
        return status;
    if (!read_shapes(tree, document, s))
        return pare_fail_memory(error);
    if (!locate_shapes(tree, document, s)) {
        tree->skip_reason = PARE_CANNOT_STORE "the file's encoding cannot be edited in place";
        memset(s->slots, 0, document->shapes.count * sizeof *s->slots);
    }
    tree->steps_left = BASE_STEPS + STEPS_PER_BYTE * (int64_t)s->text.size;
    document->lists_copies = converts(document->asked);
    status = pare_svg_resolve_scene(tree, document, error);
    for (size_t i = 0; i < tree->elements.count && status == PARE_OK; i++) {
        const pare_svg_element *element = tree->elements.items[i];
        if (element->shape)
            fill_slot(tree, element, &document->asked, &s->slots[element->shape - document->shapes.items]);
    }
    bool simplifies =
        !document->asked.as_drawn && !document->asked.lists_primitives && !document->asked.round_primitives;
    return status != PARE_OK || pare_svg_match_equal_shapes(tree, document, simplifies) ? status
                                                                                        : pare_fail_memory(error);
}

static pare_status read_file(const unsigned char *bytes, size_t size, pare_document *document, pare_error *error)
{
    pare_svg_source *s = document->source = malloc(sizeof *s);
    if (!s)
        return pare_fail_memory(error);
    *s = (pare_svg_source){ .packs_arcs = document->asked.pack_arcs,
                            .compressed = pare_gzip_recognises(bytes, size),
                            .text = pare_xml_text_of(bytes, size) };
    document->form = s->compressed ? "svgz" : "svg";
    if (s->compressed) {
        pare_status status = pare_gzip_expand(bytes, size, MAX_EXPANDED_SIZE, &s->expanded, error);
        if (status != PARE_OK)
            return status;
        s->text = pare_xml_text_of(s->expanded.bytes, s->expanded.size);
    }
    pare_svg_tree tree = { .is_static = document->asked.assume_static };
    pare_status status = read_tree(&tree, document, s, error);
    pare_svg_tree_free(&tree);
    return status;
}

static pare_status write_compressed(pare_document *document, bool no_shape_larger, pare_buffer *out, pare_error *error)
{
    const pare_svg_source *s = document->source;
    pare_buffer plain = { 0 };
    pare_status status = PARE_OK;
    bool changed = pare_svg_rewrite(document, no_shape_larger, &plain);
    if (plain.failed)
        out->failed = true;
    else if (s->compressed && !changed)
        pare_buffer_append(out, document->file, document->file_size);
    else
        status = pare_gzip_compress(plain.bytes, plain.size, out, error);
    pare_buffer_free(&plain);
    return status;
}

static pare_status write_file(pare_document *document, const pare_write_options *options, pare_buffer *out,
                              pare_error *error)
{
    const pare_svg_source *s = document->source;
    pare_status status = PARE_OK;
    if (options->extension ? !strcmp(options->extension, "svgz") : s->compressed)
        status = write_compressed(document, options->no_shape_larger, out, error);
    else
        pare_svg_rewrite(document, options->no_shape_larger, out);
    return out->failed ? pare_fail_memory(error) : status;
}

static void release(void *state)
{
    pare_svg_source *s = state;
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

/* Replaces the geometry of changed shapes, and copies every other byte.
 *
 * A shorter text can compress worse, mostly because the old one was repeated elsewhere in the file. So the file is
 * first written with every new text, the compressed size of each is estimated there and in the input, and the old text
 * is put back where the new one gains nothing. */
#include "svg/compressed_size.h"
#include "svg/node_types.h"
#include "svg/path_data.h"
#include "svg/primitive.h"
#include "svg/source.h"
#include "svg/text.h"

static const double LEAST_GAIN = 8; /* bits, for a file: the estimate is no better than that */

/* Fewer segments are worth a little in themselves. Without this, a run of equal steps would never be merged. */
static const double SEGMENT_BITS = 4;

/* In a small file the estimate is mostly that of its table of codes. Edits that save this share of its
 * segments are made whatever it says. */
static const double CLEAR_CUT = 0.25;

/* The shapes that have a new text. Spans count bytes. */
typedef struct {
    PARE_ARRAY(pare_shape *) shapes;
    PARE_ARRAY(pare_svg_priced_span) before, after;
} edits;

/* The file as it is rewritten, from front to back. */
typedef struct {
    const pare_svg_source *source;
    pare_buffer *out;
    size_t copied; /* in units */
    pare_buffer geometry, node_types;
} editor;

static void replace(editor *e, pare_xml_span span, const pare_buffer *ascii)
{
    pare_xml_copy_span(&e->source->text, (pare_xml_span){ e->copied, span.start }, e->out);
    if (ascii)
        pare_xml_text_encode(&e->source->text, ascii, e->out);
    e->copied = span.end;
}

static bool is_geometry(const pare_xml_text *text, pare_xml_span name, pare_svg_tag tag)
{
    if (tag == PARE_SVG_PATH)
        return pare_xml_span_is(text, name, "d");
    for (const char *const *known = pare_svg_primitive_attributes(tag); *known; known++)
        if (pare_xml_span_is(text, name, *known))
            return true;
    return false;
}

static bool is_node_types(const pare_xml_text *text, pare_xml_span name)
{
    const char ending[] = ":nodetypes";
    return name.end - name.start > strlen(ending) &&
           pare_xml_span_is(text, (pare_xml_span){ name.end - strlen(ending), name.end }, ending);
}

/* The first geometry attribute takes the new value, and any others go with the space before them. False if there is
 * none. */
static bool edit_element(editor *e, const pare_shape *shape, const pare_svg_slot *slot)
{
    unsigned char path[] = "path", d[] = "d";
    const pare_buffer element_name = { .bytes = path, .size = sizeof path - 1 }, data_name = { .bytes = d, .size = 1 };
    const pare_xml_text *text = &e->source->text;
    pare_xml_scanner scanner = { .text = text, .at = slot->name.end };
    pare_xml_span end_tag = slot->becomes_path ? pare_xml_end_tag(scanner) : (pare_xml_span){ 0, 0 }, name, value;
    bool placed = false;
    if (slot->becomes_path)
        replace(e, slot->name, &element_name);
    for (size_t start = scanner.at; pare_xml_next_attribute(&scanner, &name, &value); start = scanner.at) {
        if (slot->has_node_types && is_node_types(text, name)) {
            e->node_types.size = 0;
            pare_svg_write_node_types(shape, text, value, &e->node_types);
            replace(e, value, &e->node_types);
        } else if (placed && is_geometry(text, name, slot->tag)) {
            replace(e, (pare_xml_span){ start, scanner.at }, NULL);
        } else if (is_geometry(text, name, slot->tag)) {
            if (slot->becomes_path)
                replace(e, name, &data_name);
            replace(e, value, &e->geometry);
            placed = true;
        }
    }
    if (end_tag.start)
        replace(e, end_tag, &element_name);
    return placed;
}

static bool write_geometry(editor *e, pare_shape *shape, const pare_svg_slot *slot, bool is_shortest)
{
    pare_svg_spelling spelling = { shape->result.write_allowance, e->source->packs_arcs, is_shortest };
    e->geometry.size = 0;
    if (slot->tag != PARE_SVG_PATH && !slot->becomes_path)
        return pare_svg_write_points(&shape->result.path, slot->tag == PARE_SVG_POLYGON, &e->geometry);
    return pare_svg_write_path(&shape->result.path, spelling, &e->geometry, &shape->write_error);
}

/* One that has only been respelled is free to stay. */
static bool follows_border(const pare_shape *shape)
{
    const pare_path *before = &shape->path, *after = &shape->result.path;
    bool differs = before->segments.count != after->segments.count;
    for (size_t i = 0; i < before->segments.count && shape->result.shares_border && !differs; i++)
        differs = !pare_segment_same(&before->segments.items[i], &after->segments.items[i]);
    return shape->result.shares_border && differs;
}

/* False, with only the text before it written, if the original stays. With `must_shrink` the new text is shorter, or as
 * long with fewer segments; but one side of a border must follow the other, however long that is. */
static bool write_shape(editor *e, pare_shape *shape, const pare_svg_slot *slot, bool must_shrink, edits *made)
{
    if (slot->name.start <= e->copied)
        return false;
    replace(e, (pare_xml_span){ slot->name.start, slot->name.start }, NULL);
    size_t unit = e->source->text.unit_size, start = e->out->size;
    bool is_simpler = shape->result.path.segments.count < shape->path.segments.count, follows = follows_border(shape);
    for (int is_shortest = 0; is_shortest <= (is_simpler || follows) && write_geometry(e, shape, slot, is_shortest);
         is_shortest++) {
        bool written = edit_element(e, shape, slot);
        pare_svg_priced_span before = { .start = slot->name.start * unit, .end = e->copied * unit },
                             after = { .start = start, .end = e->out->size };
        if (written && (!must_shrink || (follows && is_shortest) ||
                        after.end - after.start < before.end - before.start + is_simpler)) {
            e->out->failed |= !pare_array_push(&made->shapes, shape) || !pare_array_push(&made->before, before) ||
                              !pare_array_push(&made->after, after);
            return true;
        }
        e->out->size = start;
        e->copied = slot->name.start;
    }
    return false;
}

static void write_shapes(pare_document *document, bool no_shape_larger, edits *made, pare_buffer *out)
{
    const pare_svg_source *s = document->source;
    editor e = { .source = s, .out = out };
    for (size_t i = 0; i < document->shapes.count; i++) {
        pare_shape *shape = &document->shapes.items[i];
        shape->changed = shape->changed && write_shape(&e, shape, &s->slots[i], no_shape_larger, made);
    }
    size_t copied = e.copied * s->text.unit_size;
    pare_buffer_append(out, s->text.bytes + copied, s->text.size - copied);
    out->failed |= e.geometry.failed || e.node_types.failed;
    pare_buffer_free(&e.geometry);
    pare_buffer_free(&e.node_types);
}

/* Equal shapes change together or not at all, and so do all that share borders. */
static size_t group_of(const pare_document *document, const pare_shape *shape)
{
    const pare_svg_source *s = document->source;
    return follows_border(shape) ? document->shapes.count : s->slots[shape - document->shapes.items].first_equal;
}

static double segment_gain(const pare_shape *shape)
{
    return SEGMENT_BITS * ((double)shape->path.segments.count - (double)shape->result.path.segments.count);
}

static double segment_gains(const edits *made)
{
    double sum = 0;
    for (size_t i = 0; i < made->shapes.count; i++)
        sum += made->shapes.items[i]->changed ? segment_gain(made->shapes.items[i]) : 0;
    return sum;
}

/* Keeps each group that gains nothing as it was, and returns whether there is one. `gains` is zeroed. */
static bool drop_losses(const pare_document *document, const edits *made, double *gains)
{
    bool any = false;
    for (size_t i = 0; i < made->shapes.count; i++)
        gains[group_of(document, made->shapes.items[i])] +=
            made->before.items[i].bits - made->after.items[i].bits + segment_gain(made->shapes.items[i]);
    for (size_t i = 0; i < made->shapes.count; i++) {
        made->shapes.items[i]->changed = gains[group_of(document, made->shapes.items[i])] > 0;
        any |= !made->shapes.items[i]->changed;
    }
    return any;
}

static void mix(const pare_xml_text *input, const pare_buffer *edited, const edits *made, pare_buffer *out)
{
    size_t copied = 0;
    for (size_t i = 0; i < made->shapes.count; i++) {
        pare_svg_priced_span before = made->before.items[i], after = made->after.items[i];
        if (!made->shapes.items[i]->changed)
            continue;
        pare_buffer_append(out, input->bytes + copied, before.start - copied);
        pare_buffer_append(out, edited->bytes + after.start, after.end - after.start);
        copied = before.end;
    }
    pare_buffer_append(out, input->bytes + copied, input->size - copied);
}

static bool is_clear_cut(const pare_document *document, const edits *made)
{
    double segments = 0;
    for (size_t i = 0; i < document->shapes.count; i++)
        segments += (double)document->shapes.items[i].path.segments.count;
    double left = segments;
    for (size_t i = 0; i < made->shapes.count; i++)
        left -= segment_gain(made->shapes.items[i]) / SEGMENT_BITS;
    return left <= (1 - CLEAR_CUT) * segments;
}

/* Appends the smallest of three files: with every edit, with those that gain, or with none. Leaves `changed` to match.
 */
static void write_smallest(const pare_document *document, const pare_buffer *edited, const edits *made,
                           pare_buffer *out)
{
    const pare_xml_text *input = &((const pare_svg_source *)document->source)->text;
    double *gains = calloc(document->shapes.count + 1, sizeof *gains);
    double none = pare_svg_estimate_bits(input->bytes, input->size, made->before.items, made->before.count);
    double all =
        pare_svg_estimate_bits(edited->bytes, edited->size, made->after.items, made->after.count) - segment_gains(made);
    size_t start = out->size;
    bool is_mixed = gains && drop_losses(document, made, gains);
    mix(input, edited, made, out);
    double some = is_mixed && !out->failed
                      ? pare_svg_estimate_bits(out->bytes + start, out->size - start, NULL, 0) - segment_gains(made)
                      : all;
    out->failed |= !gains || isnan(none + all + some);
    free(gains);
    bool gains_enough = none - pare_min(all, some) >= LEAST_GAIN;
    if (gains_enough && some <= all)
        return;
    bool takes_all = gains_enough || is_clear_cut(document, made);
    for (size_t i = 0; i < made->shapes.count; i++)
        made->shapes.items[i]->changed = takes_all;
    out->size = start;
    mix(input, edited, made, out);
}

/* Whoever picks some shapes wants those edited, even if the rest then compress worse. */
static bool has_selection(const pare_document *document)
{
    const pare_svg_source *s = document->source;
    for (size_t i = 0; i < document->shapes.count; i++)
        if (document->shapes.items[i].skip_reason && !s->slots[i].is_skipped)
            return true;
    return false;
}

/* If one of several equal shapes stays, all do. The first of them carries that to the others. */
static void hold_equal_shapes(pare_document *document)
{
    const pare_svg_source *s = document->source;
    pare_shape *shapes = document->shapes.items;
    for (size_t i = 0; i < document->shapes.count; i++) {
        pare_shape *first = &shapes[s->slots[i].first_equal];
        first->changed &= shapes[i].changed || follows_border(first);
    }
    for (size_t i = 0; i < document->shapes.count; i++)
        shapes[i].changed &= shapes[s->slots[i].first_equal].changed || follows_border(&shapes[i]);
}

bool pare_svg_rewrite(pare_document *document, bool must_gain, pare_buffer *out)
{
    pare_buffer edited = { 0 };
    edits made = { 0 };
    bool changed = false;
    bool weighs = must_gain && !has_selection(document);
    if (weighs)
        hold_equal_shapes(document);
    write_shapes(document, must_gain, &made, &edited);
    if (edited.failed)
        out->failed = true;
    else if (weighs && made.shapes.count && !(made.shapes.count == 1 && is_clear_cut(document, &made)))
        write_smallest(document, &edited, &made, out);
    else
        pare_buffer_append(out, edited.bytes, edited.size);
    for (size_t i = 0; i < made.shapes.count; i++)
        changed |= made.shapes.items[i]->changed;
    pare_buffer_free(&edited);
    free(made.shapes.items);
    free(made.before.items);
    free(made.after.items);
    return changed;
}

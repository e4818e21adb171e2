/* Splices new points into a .glif file, in the manner of those that are there. */
#include <string.h>

#include "base/decimal.h"
#include "ufo/glif.h"

typedef struct {
    pare_xml_text text;
    pare_buffer *out;
    size_t copied; /* the units of the file that are dealt with */

    const pare_glif *glif;
    const pare_glif_outline *outline;
    size_t hint, reference, stray; /* the next of each */
    size_t *numbers;               /* for each old point, 1 + its new number in Glyphs; 0 if its contour stays */

    /* As the contour has them. */
    pare_xml_span separator, tag_end;
    char quote[2];
} writer;

static void put(writer *w, const char *ascii)
{
    pare_buffer view = { .bytes = (unsigned char *)ascii, .size = strlen(ascii) };
    pare_xml_text_encode(&w->text, &view, w->out);
}

static void copy(writer *w, size_t start, size_t end)
{
    pare_xml_copy_span(&w->text, (pare_xml_span){ start, end }, w->out);
}

static void cut(writer *w, size_t start, size_t end)
{
    copy(w, w->copied, start);
    w->copied = end;
}

static void put_attribute(writer *w, const char *opening, const char *value)
{
    put(w, opening);
    put(w, w->quote);
    put(w, value);
    put(w, w->quote);
}

static void put_number(writer *w, const char *opening, double value)
{
    char digits[PARE_DECIMAL_MAX_LENGTH + 1];
    int places = pare_decimal_places(pare_max(fabs(value), 1));
    places = places < 0 ? 0 : places;
    int64_t scaled = pare_decimal_scaled(value, pare_power_of_ten(places));
    digits[pare_decimal_write(digits, scaled, places, PARE_DECIMAL_PLAIN)] = '\0';
    put_attribute(w, opening, digits);
}

static pare_xml_scanner attributes_of(const writer *w, const pare_glif_point *point)
{
    pare_xml_scanner scanner = { .text = &w->text, .at = point->span.start };
    pare_xml_span name;
    pare_xml_next_tag(&scanner, &name);
    return scanner;
}

static void copy_other_attributes(writer *w, const pare_glif_point *original)
{
    pare_xml_scanner scanner = attributes_of(w, original);
    for (pare_xml_span name, value; pare_xml_next_attribute(&scanner, &name, &value);) {
        if (pare_xml_span_is(&w->text, name, "x") || pare_xml_span_is(&w->text, name, "y") ||
            pare_xml_span_is(&w->text, name, "type") || pare_xml_span_is(&w->text, name, "smooth"))
            continue;
        put(w, " ");
        copy(w, name.start, value.end + 1);
    }
}

static void put_point(writer *w, const pare_glif_point *point)
{
    const pare_glif_point *original = point->original;
    if (original && original->type == point->type && original->smooth == point->smooth) {
        copy(w, original->span.start, original->span.end);
        return;
    }
    put_number(w, "<point x=", point->at.x);
    put_number(w, " y=", point->at.y);
    if (point->type != PARE_GLIF_HANDLE)
        put_attribute(w, " type=", pare_glif_type_names[point->type]);
    if (point->smooth)
        put_attribute(w, " smooth=", "yes");
    if (original)
        copy_other_attributes(w, original);
    copy(w, w->tag_end.start, w->tag_end.end);
    put(w, "/>");
}

static void learn_manner(writer *w, const pare_glif_point *old)
{
    pare_xml_scanner scanner = attributes_of(w, old);
    pare_xml_span name, value = { 0, 0 };
    pare_xml_next_attribute(&scanner, &name, &value);
    w->quote[0] = pare_xml_unit(&w->text, value.end) == '\'' ? '\'' : '"';
    w->separator = (pare_xml_span){ pare_xml_space_before(&w->text, old[1].span.start), old[1].span.start };
    size_t slash = old->span.end - 2;
    w->tag_end = (pare_xml_span){ pare_xml_space_before(&w->text, slash), slash };
}

/* Copies whatever is not white space, such as comments, from the gaps before the old points up to `last`. */
static void copy_remarks(writer *w, const pare_glif_point **next, const pare_glif_point *last)
{
    for (; *next <= last; ++*next)
        copy(w, (*next)[-1].span.end, pare_xml_space_before(&w->text, (*next)->span.start));
}

static void put_contour(writer *w, const pare_glif_point *points, size_t count, const pare_glif_point *old,
                        size_t old_count)
{
    const pare_glif_point *next = old + 1, *last = old + old_count - 1;
    learn_manner(w, old);
    cut(w, old->span.start, last->span.end);
    for (size_t i = 0; i < count; i++) {
        if (i && points[i].original)
            copy_remarks(w, &next, points[i].original);
        if (i)
            copy(w, w->separator.start, w->separator.end);
        put_point(w, &points[i]);
    }
    copy_remarks(w, &next, last);
}

static void renumber(writer *w, pare_glif_reference reference)
{
    char digits[PARE_DECIMAL_MAX_LENGTH + 1];
    if (!w->numbers[reference.point])
        return;
    digits[pare_decimal_write(digits, (int64_t)w->numbers[reference.point] - 1, 0, PARE_DECIMAL_PLAIN)] = '\0';
    cut(w, reference.digits.start, reference.digits.end);
    put(w, digits);
}

static void update_lib_before(writer *w, size_t end)
{
    const pare_glif *glif = w->glif;
    for (;;) {
        size_t hint = w->hint < glif->hints.count ? glif->hints.items[w->hint].start : end;
        size_t number = w->reference < glif->references.count ? glif->references.items[w->reference].digits.start : end;
        if (hint >= end && number >= end)
            return;
        if (number < hint) {
            renumber(w, glif->references.items[w->reference++]);
            continue;
        }
        pare_xml_span entry = glif->hints.items[w->hint++];
        if (entry.end && entry.start >= w->copied)
            cut(w, entry.start, entry.end);
    }
}

static void update_before(writer *w, size_t end)
{
    for (; w->stray < w->outline->strays.count && w->outline->strays.items[w->stray].span.start < end; w->stray++) {
        pare_xml_span span = w->outline->strays.items[w->stray].span;
        update_lib_before(w, span.start);
        cut(w, pare_xml_space_before(&w->text, span.start), span.end);
    }
    update_lib_before(w, end);
}

static void number_points(writer *w, const pare_glif_outline *outline)
{
    for (size_t c = 0; c < outline->contours.count; c++) {
        pare_glif_contour contour = outline->contours.items[c];
        for (size_t i = 0; i < contour.count; i++) {
            const pare_glif_point *points = outline->points.items + contour.first;
            if (points[i].original)
                w->numbers[points[i].original - w->glif->outline.points.items] = points->type == PARE_GLIF_MOVE ? i + 1
                                                                                 : i                            ? i
                                                                                     : contour.count;
        }
    }
}

void pare_glif_write(const pare_glif *glif, const pare_glif_outline *outline, pare_buffer *out)
{
    writer w = { .text = pare_xml_text_of(glif->bytes.bytes, glif->bytes.size),
                 .out = out,
                 .glif = glif,
                 .outline = outline,
                 .numbers = calloc(glif->outline.points.count + 1, sizeof(size_t)) };
    if (!w.numbers) {
        out->failed = true;
        return;
    }
    number_points(&w, outline);
    for (size_t c = 0; c < outline->contours.count; c++) {
        pare_glif_contour contour = outline->contours.items[c], before = glif->outline.contours.items[c];
        const pare_glif_point *old = glif->outline.points.items + before.first;
        if (!contour.count)
            continue;
        update_before(&w, old->span.start);
        put_contour(&w, outline->points.items + contour.first, contour.count, old, before.count);
    }
    update_before(&w, w.text.count);
    copy(&w, w.copied, w.text.count);
    free(w.numbers);
}

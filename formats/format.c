#include "format.h"

#include <string.h>

#include "geometry/angle.h"

double pare_document_length(const pare_document *document, pare_measure length)
{
    const double px = document->units_per_px;
    const double units[] = { [PARE_UNIT_NATIVE] = 1,
                             [PARE_UNIT_PX] = px,
                             [PARE_UNIT_PT] = px * 96 / 72,
                             [PARE_UNIT_MM] = px * 96 / 25.4,
                             [PARE_UNIT_PERCENT] = document->percent_base / 100 };
    return length.value > 0 ? length.value * units[length.unit] : document->default_tolerance;
}

double pare_document_tolerance(const pare_document *document)
{
    double tolerance = pare_document_length(document, document->asked.tolerance);
    return tolerance > 0 ? tolerance : document->default_tolerance; /* the pipeline refuses the unit later */
}

double pare_slant_of(double italic_angle)
{
    const double steepest = 60; /* no letters lean more, so the font's figure is wrong */
    if (!(fabs(italic_angle) < steepest) || italic_angle == 0)
        return 0;
    pare_point direction = pare_direction(-italic_angle * PARE_DEGREE);
    return direction.y / direction.x;
}

void pare_shape_unload(pare_shape *shape)
{
    pare_path_clear(&shape->path);
    pare_path_clear(&shape->result.path);
    pare_masters_clear(&shape->masters);
    free(shape->result.pieces.items);
    memset(&shape->result.pieces, 0, sizeof shape->result.pieces);
}

void pare_document_free(pare_document *document, const pare_format *format)
{
    for (size_t i = 0; i < document->shapes.count; i++) {
        pare_shape *shape = &document->shapes.items[i];
        free(shape->name);
        free(shape->result.sketch);
        pare_shape_unload(shape);
    }
    free(document->shapes.items);
    free(document->copies.items);
    free(document->notes.items);
    free(document->packages.items);
    free(document->files.items);
    if (format && format->release)
        format->release(document->source);
    for (size_t i = 0; i < document->kept.count; i++)
        free(document->kept.items[i]);
    free(document->kept.items);
    free(document->unread.items);
    *document = (pare_document){ 0 };
}

bool pare_document_note(pare_document *document, const char *note)
{
    for (size_t i = 0; i < document->notes.count; i++)
        if (document->notes.items[i] == note)
            return true;
    return pare_array_push(&document->notes, note);
}

void *pare_document_keep(pare_document *document, const void *bytes, size_t size)
{
    void *copy = malloc(size ? size : 1);
    if (copy && pare_array_push(&document->kept, copy))
        return size ? memcpy(copy, bytes, size) : copy;
    free(copy);
    return NULL;
}

/* Gives 0 if there are no digits. */
static size_t read_page_number(const char **text)
{
    const size_t largest = 100000000;
    size_t number = 0;
    for (; **text >= '0' && **text <= '9'; ++*text)
        number = number < largest ? 10 * number + (size_t)(**text - '0') : number;
    return number;
}

/* False if the list is malformed. */
static bool search_pages(const char *list, size_t page, bool *found)
{
    for (;; list++) {
        size_t first = read_page_number(&list), last = first;
        if (*list == '-') {
            list++;
            last = *list && *list != ',' ? read_page_number(&list) : SIZE_MAX;
        }
        if (!first || last < first)
            return false;
        *found |= page >= first && page <= last;
        if (*list != ',')
            return !*list;
    }
}

bool pare_pages_are_valid(const char *list)
{
    return !list || search_pages(list, 0, &(bool){ false });
}

/* A format with no pages has just the first. */
bool pare_pages_hold(const char *list, size_t page)
{
    bool found = false;
    return !list || (search_pages(list, page ? page : 1, &found) && found);
}

static bool is_named(const char *name, const char *wanted)
{
    return !wanted || (name && !strcmp(name, wanted));
}

bool pare_is_chosen(const pare_read_options *asked, size_t page, const char *spot, const char *layer)
{
    return is_named(spot, asked->spot) && is_named(layer, asked->layer) && pare_pages_hold(asked->pages, page);
}

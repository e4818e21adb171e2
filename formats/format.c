#include "format.h"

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

void pare_shape_unload(pare_shape *shape)
{
    pare_path_clear(&shape->path);
    pare_path_clear(&shape->result.path);
    pare_masters_clear(&shape->masters);
}

void pare_document_free(pare_document *document, const pare_format *format)
{
    for (size_t i = 0; i < document->shapes.count; i++) {
        pare_shape *shape = &document->shapes.items[i];
        free(shape->name);
        pare_shape_unload(shape);
    }
    free(document->shapes.items);
    free(document->copies.items);
    free(document->notes.items);
    free(document->packages.items);
    free(document->files.items);
    if (format)
        format->release(document->source);
    *document = (pare_document){ 0 };
}

bool pare_document_note(pare_document *document, const char *note)
{
    for (size_t i = 0; i < document->notes.count; i++)
        if (document->notes.items[i] == note)
            return true;
    return pare_array_push(&document->notes, note);
}

#include "postscript/storage.h"

#include <string.h>

#include "print/path_text.h"

static const double SHARP_TURN = 0.866; /* the cosine of 30 degrees */

/* Lines alone, most of which turn sharply, as on a coast. */
static bool is_jagged(const pare_path *path)
{
    const pare_segment *segments = path->segments.items;
    size_t sharp = 0;
    for (size_t i = 0; i < path->segments.count; i++) {
        if (segments[i].kind != PARE_LINE)
            return false;
        const pare_cubic *a = &segments[i ? i - 1 : 0].curve, *b = &segments[i].curve;
        sharp +=
            pare_dot(pare_unit_vector(pare_sub(a->p3, a->p0)), pare_unit_vector(pare_sub(b->p3, b->p0))) < SHARP_TURN;
    }
    return 2 * sharp > path->segments.count;
}

/* Where offsets have a one-letter name for a line and none for a curve, a curve takes the room of four lines. It seldom
 * replaces as many on a jagged path, and on a shared border the longer text could not be turned down. */
const pare_storage *pare_ps_storage_for(ps_storages *storages, pare_document *document, const pare_path *path,
                                        const ps_spelling *spelling, bool relative)
{
    size_t line = strlen(spelling->names[relative ? PS_LINE_BY : PS_LINE]),
           curve = strlen(spelling->names[relative ? PS_CURVE_BY : PS_CURVE]);
    bool keeps_lines = relative && line == 1 && curve == strlen("rcurveto") &&
                       document->asked.curves == PARE_CURVES_ANY && is_jagged(path);
    const pare_storage **known = &storages->known[relative][keeps_lines][line][curve];
    pare_storage storage = pare_print_storage;
    storage.kinds = keeps_lines ? PARE_KIND(PARE_LINE) : storage.kinds;
    storage.relative = relative;
    storage.overhead[PARE_LINE] = (double)line + 1;
    storage.overhead[PARE_CUBIC] = (double)curve + 1;
    return *known = *known ? *known : pare_document_keep(document, &storage, sizeof storage);
}

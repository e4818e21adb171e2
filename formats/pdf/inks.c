#include "pdf/inks.h"

#include <string.h>

void pare_pdf_labels_free(pare_pdf_labels *labels)
{
    free(labels->numbers.slots);
    free(labels->texts.items);
}

/* NULL when memory runs out. */
static const char *kept(pare_pdf_labels *labels, const char *text)
{
    size_t size = strlen(text) + 1;
    pare_pdf_id hash = pare_style_with(0, text, size);
    size_t number = pare_pdf_table_get(&labels->numbers, hash);
    if (number && !strcmp(labels->texts.items[number - 1], text))
        return labels->texts.items[number - 1];
    const char *copy = pare_document_keep(labels->document, text, size);
    return copy && pare_array_push(&labels->texts, copy) &&
                   pare_pdf_table_set(&labels->numbers, hash, labels->texts.count)
               ? copy
               : NULL;
}

static bool is_asked(const char *name, const char *asked)
{
    return name && asked && !strcmp(name, asked);
}

/* `colourants` is one name or an array of them. */
static bool read_spot(pare_pdf_labels *labels, qpdf_oh colourants, pare_print_ink *ink)
{
    pare_pdf_file *file = labels->file;
    for (size_t i = 0; i < pare_pdf_count(file, colourants) && i < PARE_PRINT_MOST_COLOURANTS; i++) {
        qpdf_oh colourant = pare_pdf_item(file, colourants, i);
        if (!pare_pdf_is(file, colourant, ot_name))
            continue;
        const char *name = qpdf_oh_get_name(file->qpdf, colourant);
        name += *name == '/';
        if (pare_print_names_ink(&labels->document->asked, ink, name) && !(ink->spot = kept(labels, name)))
            return false;
    }
    return true;
}

static const char *model_of(pare_pdf_file *file, qpdf_oh space, const char *name)
{
    qpdf_oh family = pare_pdf_item(file, space, 0);
    name = !space ? name : pare_pdf_is(file, family, ot_name) ? qpdf_oh_get_name(file->qpdf, family) : "";
    const char *model = pare_print_model(name + (*name == '/'));
    if (model)
        return model;
    double channels = pare_pdf_number(file, pare_pdf_get(file, pare_pdf_item(file, space, 1), "/N"));
    return channels == 1 ? "grey" : channels == 3 ? "RGB" : channels == 4 ? "CMYK" : "unknown";
}

bool pare_pdf_read_space(pare_pdf_labels *labels, qpdf_oh space, const char *name, pare_print_ink *ink)
{
    pare_pdf_file *file = labels->file;
    const char *model = ink->colour.model = model_of(file, space, name);
    if (pare_print_has_base_space(model)) {
        space = pare_pdf_item(file, space, 1);
        model = model_of(file, space, "");
    }
    return !pare_print_has_colourants(model) || read_spot(labels, pare_pdf_item(file, space, 1), ink);
}

bool pare_pdf_name_layer(pare_pdf_labels *labels, qpdf_oh layer, const char **name)
{
    pare_pdf_file *file = labels->file;
    const char *asked = labels->document->asked.layer;
    qpdf_oh groups = pare_pdf_has_name(file, layer, "/Type", "/OCMD") ? pare_pdf_get(file, layer, "/OCGs") : layer;
    for (size_t i = pare_pdf_count(file, groups);
         i-- && !is_asked(*name, asked) && (file->budget.steps -= PARE_PDF_LOOKUP_STEPS) >= 0;) {
        qpdf_oh text = pare_pdf_get(file, pare_pdf_item(file, groups, i), "/Name");
        if (pare_pdf_is(file, text, ot_string) && !(*name = kept(labels, qpdf_oh_get_utf8_value(file->qpdf, text))))
            return false;
    }
    return true;
}

/* Only a graphics state or an image can bring transparency in. */
bool pare_pdf_pattern_is_opaque(pare_pdf_file *file, qpdf_oh pattern)
{
    qpdf_oh resources = pare_pdf_get(file, pattern, "/Resources");
    return pattern && !pare_pdf_get(file, pattern, "/ExtGState") &&
           (resources || !pare_pdf_is(file, pattern, ot_stream)) &&
           !pare_pdf_hold_values(file, pare_pdf_get(file, resources, "/ExtGState")) &&
           !pare_pdf_hold_values(file, pare_pdf_get(file, resources, "/XObject"));
}

static void read_opacity(pare_pdf_file *file, qpdf_oh opacity, pare_print_ink *ink, bool *is_clear)
{
    if (!opacity)
        return;
    ink->is_translucent = !(pare_pdf_number(file, opacity) >= 1);
    *is_clear = pare_pdf_number(file, opacity) <= 0;
}

static void read_overprint(pare_pdf_file *file, qpdf_oh flag, pare_print_ink *ink)
{
    if (pare_pdf_is(file, flag, ot_boolean))
        ink->overprints = qpdf_oh_get_bool_value(file->qpdf, flag);
}

void pare_pdf_read_surface(pare_pdf_file *file, qpdf_oh parameters, pare_content_state *state)
{
    pare_print_surface *surface = &state->surface;
    read_opacity(file, pare_pdf_get(file, parameters, "/ca"), &surface->fill, &state->clear_fill);
    read_opacity(file, pare_pdf_get(file, parameters, "/CA"), &surface->stroke, &state->clear_stroke);
    qpdf_oh overprint = pare_pdf_get(file, parameters, "/OP");
    read_overprint(file, overprint, &surface->stroke);
    read_overprint(file, overprint, &surface->fill);
    read_overprint(file, pare_pdf_get(file, parameters, "/op"), &surface->fill);
    qpdf_oh mode = pare_pdf_item(file, pare_pdf_get(file, parameters, "/BM"), 0),
            mask = pare_pdf_get(file, parameters, "/SMask");
    if (mode)
        surface->blends = !pare_pdf_is_name(file, mode, "/Normal") && !pare_pdf_is_name(file, mode, "/Compatible");
    if (mask)
        surface->is_masked = !pare_pdf_is_name(file, mask, "/None");
}

#include "print/painting.h"

#include <string.h>

#include "placement.h"

void pare_print_narrow(pare_print_surface *surface, pare_box box)
{
    surface->window = surface->has_window ? pare_box_overlap(surface->window, box) : box;
    surface->has_window = true;
}

const char *pare_print_model(const char *family)
{
    static const char *const models[][2] = { { "DeviceGray", "grey" }, { "CalGray", "grey" },    { "DeviceRGB", "RGB" },
                                             { "CalRGB", "RGB" },      { "DeviceCMYK", "CMYK" }, { "Lab", "Lab" },
                                             { "Separation", "tint" }, { "DeviceN", "tints" },   { "Indexed", "index" },
                                             { "Pattern", "pattern" } };
    for (size_t i = 0; i < PARE_COUNT(models); i++)
        if (!strcmp(family, models[i][0]))
            return models[i][1];
    return NULL;
}

bool pare_print_has_base_space(const char *model)
{
    return model && (!strcmp(model, "index") || !strcmp(model, "pattern"));
}

bool pare_print_has_colourants(const char *model)
{
    return model && (!strcmp(model, "tint") || !strcmp(model, "tints"));
}

bool pare_print_names_ink(const pare_read_options *asked, const pare_print_ink *ink, const char *colourant)
{
    static const char *const process_inks[] = { "Cyan", "Magenta", "Yellow", "Black", "None" };
    bool is_first_spot = !ink->spot;
    for (size_t i = 0; i < PARE_COUNT(process_inks); i++)
        is_first_spot &= strcmp(colourant, process_inks[i]) != 0;
    return is_first_spot || (asked->spot && !strcmp(colourant, asked->spot));
}

uint64_t pare_print_ink_style(uint64_t style, const pare_print_ink *ink)
{
    const bool flags[] = { ink->is_translucent, ink->overprints, ink->is_uneven };
    style = pare_style_with(style, &ink->space, sizeof ink->space);
    style = pare_style_with(style, ink->colour.components, sizeof ink->colour.components);
    style = pare_style_with(style, flags, sizeof flags);
    style = ink->colour.model ? pare_style_with(style, ink->colour.model, strlen(ink->colour.model)) : style;
    return ink->spot ? pare_style_with(style, ink->spot, strlen(ink->spot)) : style;
}

static void add_window(const pare_print_painting *painting, bool first_use, pare_paint *paint)
{
    pare_box seen = painting->surface->window;
    pare_matrix inverse;
    paint->has_window = (first_use || paint->has_window) && painting->surface->has_window &&
                        pare_invert(painting->matrix, &inverse) &&
                        !isnan(seen.low.x + seen.low.y + inverse.e + inverse.f);
    if (first_use)
        paint->window = pare_box_empty();
    if (paint->has_window && seen.low.x <= seen.high.x && seen.low.y <= seen.high.y)
        paint->window = pare_box_union(paint->window, pare_placed_box(inverse, seen));
}

static bool covers(const pare_print_ink *ink)
{
    return !ink->is_translucent && !ink->is_uneven;
}

static void add_choice(const pare_read_options *asked, const pare_print_painting *painting, bool first_use,
                       pare_shape *shape)
{
    static const pare_print_ink no_ink = { .colour.model = "none" };
    const pare_print_ink *fill = &painting->surface->fill, *stroke = &painting->surface->stroke;
    bool fill_names_it =
        painting->fills && fill->spot && (asked->spot ? !strcmp(asked->spot, fill->spot) : !stroke->spot);
    const pare_print_ink *ink = painting->strokes && !fill_names_it ? stroke : painting->fills ? fill : &no_ink;
    bool is_chosen = pare_is_chosen(asked, painting->page, ink->spot, painting->layer);
    shape->paint.has_unchosen_use |= !is_chosen;
    if (!first_use && (!is_chosen || pare_is_chosen(asked, shape->page, shape->spot, shape->layer)))
        return;
    shape->page = painting->page;
    shape->spot = ink->spot;
    shape->layer = painting->layer;
    shape->paint.colour = ink->colour.model ? ink->colour : (pare_colour){ .model = "grey", .count = 1 };
}

void pare_print_describe(const pare_read_options *asked, const pare_print_painting *painting, bool first_use,
                         pare_shape *shape)
{
    const pare_print_surface *surface = painting->surface;
    pare_paint *paint = &shape->paint;
    paint->is_opaque = (first_use || paint->is_opaque) && !surface->blends && !surface->is_masked &&
                       (!painting->fills || covers(&surface->fill)) && (!painting->strokes || covers(&surface->stroke));
    paint->overprints |=
        (painting->fills && surface->fill.overprints) || (painting->strokes && surface->stroke.overprints);
    add_window(painting, first_use, paint);
    add_choice(asked, painting, first_use, shape);
}

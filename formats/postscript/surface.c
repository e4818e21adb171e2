#include "postscript/surface.h"

#include <string.h>

#include "base/utf8.h"
#include "postscript/graphics.h"
#include "postscript/site.h"

enum { LONGEST_LABEL = 255 };

/* A name or string as UTF-8 that lasts as long as the document. Other bytes are taken as Latin-1. */
static const char *label_of(ps_machine *ps, const ps_value *value)
{
    ps_value key = *value;
    if (value->type == PS_STRING &&
        !pare_ps_new_name(&ps->memory, ps_bytes(value), value->length < LONGEST_LABEL ? value->length : LONGEST_LABEL,
                          &key))
        return NULL;
    if (key.name->label)
        return key.name->label;
    char text[2 * LONGEST_LABEL + 4];
    size_t size = 0;
    for (const char *at = key.name->text; *at && size < (size_t)2 * LONGEST_LABEL;) {
        size_t length = pare_utf8_read(at, &(uint32_t){ 0 });
        unsigned char c = (unsigned char)*at;
        memcpy(text + size, length ? at : (char[]){ (char)(0xc0 | c >> 6), (char)(c & 0xbf) }, length ? length : 2);
        size += length ? length : 2;
        at += length ? length : 1;
    }
    text[size] = 0;
    return key.name->label = pare_document_keep(ps->document, text, size + 1);
}

static const ps_value *item_of(const ps_value *value, size_t index, ps_resolver *resolve, const void *context)
{
    const ps_value *item = !value                    ? NULL
                           : value->type != PS_ARRAY ? (index ? NULL : value)
                           : index < value->length   ? ps_items(value) + index
                                                     : NULL;
    return resolve ? resolve(context, item) : item;
}

static const char *model_of(const ps_value *family)
{
    return family && family->type == PS_NAME ? pare_print_model(family->name->text) : NULL;
}

bool pare_ps_read_space(ps_machine *ps, const ps_value *space, ps_resolver *resolve, const void *context,
                        pare_print_ink *ink)
{
    const char *model = model_of(item_of(space, 0, resolve, context));
    ink->colour.model = model ? model : "unknown";
    if (pare_print_has_base_space(model)) {
        space = item_of(space, 1, resolve, context);
        model = model_of(item_of(space, 0, resolve, context));
    }
    const ps_value *colourants = item_of(space, 1, resolve, context), *colourant;
    for (size_t i = 0; pare_print_has_colourants(model) && i < PARE_PRINT_MOST_COLOURANTS &&
                       (colourant = item_of(colourants, i, resolve, context));
         i++) {
        if (colourant->type != PS_NAME && colourant->type != PS_STRING)
            continue;
        const char *name = label_of(ps, colourant);
        if (!name)
            return false;
        ink->space = pare_style_with(ink->space, name, strlen(name));
        if (pare_print_names_ink(&ps->document->asked, ink, name))
            ink->spot = name;
    }
    return true;
}

bool pare_ps_has_device_colour(const ps_graphics *graphics)
{
    const pare_print_ink *ink = &graphics->surface.fill;
    const float *parts = ink->colour.components;
    return !ink->space && isfinite(parts[0] + parts[1] + parts[2] + parts[3]);
}

ps_outcome pare_ps_take_ink(ps_machine *ps)
{
    ps_graphics *graphics = &ps->graphics;
    pare_print_ink *ink = &graphics->surface.fill;
    if (!ps->follows_paint)
        return PS_OK;
    *ink = (pare_print_ink){ .overprints = ink->overprints };
    ps_value grey = { .type = PS_NAME, .name = pare_ps_find_name(&ps->memory, "DeviceGray", strlen("DeviceGray")) };
    const ps_value *space = graphics->colour_space.type == PS_NULL ? &grey : &graphics->colour_space;
    if (!pare_ps_read_space(ps, space, NULL, NULL, ink))
        return pare_ps_out_of_memory(ps);
    ink->colour.count =
        graphics->components < PARE_COUNT(graphics->colour) ? graphics->components : PARE_COUNT(graphics->colour);
    for (size_t i = 0; i < ink->colour.count; i++)
        ink->colour.components[i] = (float)pare_clamp(graphics->colour[i], -1e9, 1e9);

    /* What cannot be told apart by its name and components counts as new. */
    const ps_value *family = item_of(space, 0, NULL, NULL);
    bool is_named =
        family && family->type == PS_NAME && graphics->components <= ink->colour.count &&
        (!strncmp(family->name->text, "Device", strlen("Device")) || !strcmp(family->name->text, "Separation"));
    bool is_known = true;
    for (size_t i = 0; i < ink->colour.count; i++)
        is_known &= !isnan(graphics->colour[i]);
    ink->colour.count = is_known ? ink->colour.count : 0;
    if (!is_named || !is_known || graphics->pattern.type == PS_DICT)
        ink->space = pare_style_with(ink->space, &ps->effects, sizeof ps->effects);
    if (graphics->pattern.type == PS_DICT)
        ink->colour = (pare_colour){ .model = "pattern" };
    return PS_OK;
}

/* A clip that is not known lets through no more than before. */
void pare_ps_narrow_window(ps_machine *ps, bool is_of_boxes)
{
    ps_clip *clip = &ps->graphics.clip;
    pare_box box;
    if (!ps->follows_paint)
        return;
    bool known = ps->graphics.path && pare_ps_path_box(ps, PS_PAGE_MATRIX, &box);
    const uint32_t steps_of_a_box = 5;
    bool is_box = known && is_of_boxes && ps->graphics.ctm.m.b == 0 && ps->graphics.ctm.m.c == 0 &&
                  ps_step_at(ps, ps->graphics.path)->length == steps_of_a_box;
    clip->style = is_box ? pare_style_with(clip->style, &box, sizeof box)
                         : pare_style_with(clip->style, &ps->effects, sizeof ps->effects);
    if (known && ps->graphics.ctm.resolution == 1) {
        clip->window = clip->has_window ? pare_box_overlap(clip->window, box) : box;
        clip->has_window = true;
    }
}

pare_print_surface pare_ps_surface(const ps_machine *ps)
{
    const double rounding = 1; /* a device may take the whole points around an exact box */
    const double beyond_any_page = 1e9;
    pare_print_surface surface = ps->graphics.surface;
    surface.stroke = surface.fill;
    if (ps->graphics.clip.has_window)
        pare_print_narrow(&surface, ps->graphics.clip.window);
    pare_box page = ps->is_encapsulated ? ps->trace->page : ps->paper;
    pare_print_narrow(&surface, pare_box_grown(page, page.high.x > page.low.x ? rounding : beyond_any_page));
    return surface;
}

const char *pare_ps_layer(const ps_machine *ps)
{
    return ps->layers.count ? ps->layers.items[ps->layers.count - 1] : NULL;
}

ps_outcome pare_ps_name_layer(ps_machine *ps, const ps_value *token)
{
    if (!ps->layers.count || token->type != PS_NAME || !token->executable || strcmp(token->name->text, "Ln") != 0 ||
        !ps_top_is(ps, PS_STRING))
        return PS_OK;
    const char **layer = &ps->layers.items[ps->layers.count - 1], *asked = ps->document->asked.layer;
    if (*layer && asked && !strcmp(*layer, asked))
        return PS_OK;
    return (*layer = label_of(ps, ps_peek(ps, 0))) ? PS_OK : pare_ps_out_of_memory(ps);
}

static uint64_t stroke_style(const ps_machine *ps)
{
    const ps_graphics *graphics = &ps->graphics;
    const char *layer = pare_ps_layer(ps);
    if (ps->document->lists_copies)
        return pare_print_ink_style(0, &graphics->surface.fill);
    if (isnan(graphics->ctm.m.e + graphics->ctm.m.f) || (graphics->pen.dashed && !graphics->pen.dashes.count))
        return 0;
    pare_content_player player = { .state = { graphics->ctm.m, graphics->pen,
                                              .style = pare_style_with(graphics->style, &graphics->clip.style,
                                                                       sizeof graphics->clip.style) },
                                   .layer_style = layer ? pare_style_with(0, layer, strlen(layer)) : 0 };
    return pare_content_style(&player, &graphics->surface.fill);
}

void pare_ps_note_painting(ps_machine *ps, const ps_use *use, bool fills)
{
    ps_painting *painting = &ps->trace->paintings.items[use - ps->trace->uses.items];
    pare_ps_site_paints(ps, painting, fills);
    pare_print_surface now = pare_ps_surface(ps), *own = &painting->surface;
    if (!painting->fills && !painting->strokes) {
        *own = now;
        painting->first_mark = ps->marks;
        painting->layer = pare_ps_layer(ps);
    }
    own->window = pare_box_union(own->window, now.window);
    own->has_window &= now.has_window;
    own->blends |= now.blends;
    pare_print_ink *ink = fills ? &own->fill : &own->stroke;
    const char *asked = ps->document->asked.spot;
    if (!(fills ? painting->fills : painting->strokes) || !asked || !ink->spot || strcmp(ink->spot, asked) != 0)
        *ink = now.fill;
    if (!fills) {
        const ps_matrix *frame = &ps->trace->matrices.items[ps_step_at(ps, use->last_step)->frame - 1];
        pare_matrix m = frame->m, n = ps->graphics.ctm.m;
        bool is_in_frame = m.a == n.a && m.b == n.b && m.c == n.c && m.d == n.d;
        painting->style = painting->strokes || !(is_in_frame || ps->document->lists_copies) ? 0 : stroke_style(ps);
        painting->dashes = is_in_frame && !painting->strokes ? ps->graphics.pen.dashes : (pare_dashes){ 0 };
    }
    *(fills ? &painting->fills : &painting->strokes) = true;
    painting->last_mark = ps->marks;
}

void pare_ps_describe(const ps_trace *trace, const pare_document *document, const ps_use *use, pare_shape *shape)
{
    const ps_painting *own = &trace->paintings.items[use - trace->uses.items];
    pare_matrix m = trace->matrices.items[trace->steps.items[use->last_step - 1].frame - 1].m;
    pare_print_painting painting = { &own->surface, shape->placement, use->page, own->layer, own->fills, own->strokes };
    pare_print_describe(&document->asked, &painting, true, shape);
    shape->paint.has_window &= !isnan(m.e + m.f);
    shape->paint.style = own->style;
    shape->paint.dashes = own->dashes;
}

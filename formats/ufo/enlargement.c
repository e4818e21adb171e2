/* What ufo2ft adds to the size of glyphs: the transforms of colour glyphs, and its transformations filter. */
#include <string.h>

#include "geometry/angle.h"
#include "ufo/files.h"

#define UFO2FT_KEY(name) "com.github.googlei18n.ufo2ft." name

/* The formats of COLR's paints. Each even one from PAINT_TRANSFORM on is followed by its variable form. */
enum {
    PAINT_GLYPH = 10,
    PAINT_COLOUR_GLYPH = 11,
    PAINT_TRANSFORM = 12,
    PAINT_TRANSLATE = 14,
    PAINT_SCALE = 16,
    PAINT_SCALE_UNIFORM = 20,
    PAINT_ROTATE = 24,
    PAINT_SKEW = 28,
    PAINT_COMPOSITE = 32
};

/* Renderers follow paints no deeper than this, so a scale that still grows then is in a circle. */
enum { MOST_NESTING = 64 };

/* A colour glyph paints an outline, or another colour glyph. An infinite scale is one that is not known. */
typedef struct {
    size_t user, used;
    bool is_outline;
    double scale;
} paint_use;

typedef struct {
    pare_ufo_font *font;
    size_t family, user;
    PARE_ARRAY(paint_use) uses;
    bool out_of_memory;
} paint_graph;

/* colorLib takes a table as a dictionary, or as a list of its fields in order. */
static const pare_xml_element *field(const pare_xml_element *table, const char *name, size_t position)
{
    return pare_xml_is(table, "array") ? pare_plist_item(table, position) : pare_plist_value(table, name);
}

static double number(const pare_xml_element *table, const char *name, size_t position, double fallback)
{
    return pare_plist_number(field(table, name, position), fallback);
}

static double slope(double degrees)
{
    pare_point direction = pare_direction(fmod(degrees, 180) * PARE_PI / 180);
    return direction.y / direction.x;
}

/* Without its shift or rotation, which stretch nothing. */
static pare_matrix matrix_of(const pare_xml_element *paint)
{
    double format = number(paint, "Format", 0, 0);
    if (format >= PAINT_TRANSFORM && format < PAINT_TRANSLATE) {
        const pare_xml_element *m = field(paint, "Transform", 2);
        return (pare_matrix){
            number(m, "xx", 0, 1), number(m, "yx", 1, 0), number(m, "xy", 2, 0), number(m, "yy", 3, 1), 0, 0
        };
    }
    if (format >= PAINT_SCALE && format < PAINT_SCALE_UNIFORM)
        return (pare_matrix){ number(paint, "scaleX", 2, 1), 0, 0, number(paint, "scaleY", 3, 1), 0, 0 };
    if (format >= PAINT_SCALE_UNIFORM && format < PAINT_ROTATE)
        return (pare_matrix){ number(paint, "scale", 2, 1), 0, 0, number(paint, "scale", 2, 1), 0, 0 };
    if (format >= PAINT_SKEW && format < PAINT_COMPOSITE)
        return (pare_matrix){
            1, slope(number(paint, "ySkewAngle", 3, 0)), -slope(number(paint, "xSkewAngle", 2, 0)), 1, 0, 0
        };
    return pare_matrix_identity();
}

static void add_use(paint_graph *graph, const pare_xml_element *name, bool is_outline, double scale)
{
    const pare_ufo_glyph *used = pare_ufo_find_glyph(graph->font, graph->family, pare_xml_content(name));
    if (used && !pare_array_push(&graph->uses, (paint_use){ graph->user, (size_t)(used - graph->font->glyphs.items),
                                                            is_outline, scale }))
        graph->out_of_memory = true;
}

/* `usual` is the same paint in the default source, or NULL. The depth is that of the XML, which is limited. */
static void visit(paint_graph *graph, const pare_xml_element *paint, const pare_xml_element *usual, double scale)
{
    double format = number(paint, "Format", 0, 0);
    pare_matrix own = matrix_of(paint);
    scale = usual && !pare_matrix_same(own, matrix_of(usual)) ? INFINITY : scale * pare_matrix_stretch(own);
    scale = isnan(scale) ? INFINITY : scale;
    if (format == PAINT_GLYPH || format == PAINT_COLOUR_GLYPH)
        add_use(graph, field(paint, "Glyph", format == PAINT_GLYPH ? 2 : 1), format == PAINT_GLYPH, scale);
    const pare_xml_element *in_step = usual ? usual->first_child : NULL;
    for (const pare_xml_element *part = paint->first_child; part; part = part->next) {
        bool has_key = pare_xml_is(part->previous, "key");
        if (part->first_child)
            visit(graph, part, has_key ? pare_plist_value(usual, pare_xml_content(part->previous)) : in_step, scale);
        in_step = in_step ? in_step->next : NULL;
    }
}

static void read_colour_glyphs(paint_graph *graph, const pare_xml_element *lib, const pare_xml_element *usual_lib)
{
    const pare_xml_element *usual = pare_plist_value(usual_lib, UFO2FT_KEY("colorLayers"));
    const pare_xml_element *key = pare_xml_child(pare_plist_value(lib, UFO2FT_KEY("colorLayers")), "key");
    const pare_xml_element *in_step = pare_xml_child(usual, "key");
    for (; key && key->next; key = pare_xml_next(key), in_step = pare_xml_next(in_step)) {
        const char *name = pare_xml_content(key);
        const pare_ufo_glyph *user = pare_ufo_find_glyph(graph->font, graph->family, name);
        if (!user)
            continue;
        graph->user = (size_t)(user - graph->font->glyphs.items);
        bool is_in_step = in_step && !strcmp(pare_xml_content(in_step), name);
        visit(graph, key->next, is_in_step ? in_step->next : pare_plist_value(usual, name), 1);
    }
}

/* `scales` has, for each glyph, the most that its own paint is enlarged. */
static void spread_scales(const paint_graph *graph, double *scales)
{
    bool grew = true;
    for (size_t round = 0; grew; round++) {
        grew = false;
        for (size_t i = 0; i < graph->uses.count; i++) {
            paint_use use = graph->uses.items[i];
            double *own = use.is_outline ? &graph->font->glyphs.items[use.used].enlargement : &scales[use.used];
            if (scales[use.user] * use.scale > *own) {
                *own = round <= MOST_NESTING ? scales[use.user] * use.scale : INFINITY;
                grew = true;
            }
        }
    }
}

static bool is_transformations(const char *name)
{
    name += strspn(name, " ");
    return (*name == 't' || *name == 'T') && !strncmp(name + 1, "ransformations", strlen("ransformations"));
}

/* A filter that lists its glyphs counts for all. */
static double stretch_of_filters(const pare_xml_element *lib)
{
    double stretch = 1;
    const pare_xml_element *filter = pare_plist_item(pare_plist_value(lib, UFO2FT_KEY("filters")), 0);
    for (; filter; filter = filter->next) {
        const pare_xml_element *options = pare_plist_value(filter, "kwargs");
        double x = pare_plist_number(pare_plist_value(options, "ScaleX"), 100) / 100;
        double y = pare_plist_number(pare_plist_value(options, "ScaleY"), 100) / 100;
        double slant = slope(pare_plist_number(pare_plist_value(options, "Slant"), 0));
        if (is_transformations(pare_xml_content(pare_plist_value(filter, "name"))))
            stretch *= pare_max(1, pare_matrix_stretch((pare_matrix){ x, 0, x * slant, y, 0, 0 }));
    }
    return stretch;
}

static bool note_colour_layers(const pare_ufo_font *font, size_t source, const pare_xml_element *lib)
{
    const pare_ufo_layer *layer = pare_ufo_layer_of(font, source);
    bool has_them = pare_plist_value(lib, PARE_COLOUR_MAPPING_KEY);
    for (size_t i = 0; i < layer->glifs.count; i++)
        has_them |= layer->glifs.items[i].has_colour_layers;
    return !has_them || pare_document_note(font->document, "the layers that hold colour glyphs were not read");
}

/* Raises `*filtered` to the stretch of any source's filters. */
static pare_status read_family(paint_graph *graph, double *filtered, pare_error *error)
{
    const pare_ufo_font *font = graph->font;
    const pare_ufo_source *sources = font->space.sources.items;
    pare_ufo_file usual;
    pare_status status =
        pare_ufo_open_plist(font, sources[graph->family].package, "lib.plist", "dict", true, &usual, error);
    for (size_t i = 0; i < font->space.sources.count && status == PARE_OK; i++) {
        pare_ufo_file own = { 0 };
        if (sources[i].family != graph->family)
            continue;
        if (i != graph->family)
            status = pare_ufo_open_plist(font, sources[i].package, "lib.plist", "dict", true, &own, error);
        const pare_xml_element *lib = i == graph->family ? usual.top : own.top;
        read_colour_glyphs(graph, lib, usual.top);
        *filtered = pare_max(*filtered, stretch_of_filters(lib));
        graph->out_of_memory |= !note_colour_layers(font, i, lib);
        pare_ufo_close(&own);
    }
    pare_ufo_close(&usual);
    return status;
}

pare_status pare_ufo_read_enlargements(pare_ufo_font *font, pare_error *error)
{
    paint_graph graph = { .font = font };
    double filtered = 1, *scales = calloc(font->glyphs.count + 1, sizeof *scales);
    if (!scales)
        return pare_fail_memory(error);
    pare_status status = PARE_OK;
    for (; graph.family < font->space.sources.count && status == PARE_OK; graph.family++)
        if (font->space.sources.items[graph.family].family == graph.family)
            status = read_family(&graph, &filtered, error);
    for (size_t i = 0; i < font->glyphs.count; i++)
        scales[i] = 1;
    spread_scales(&graph, scales);
    for (size_t i = 0; i < font->glyphs.count; i++) {
        pare_ufo_glyph *glyph = &font->glyphs.items[i];
        glyph->enlargement *= filtered;
        if (!isfinite(glyph->enlargement)) {
            pare_ufo_hold(glyph,
                          PARE_UNKNOWN_PAINT "a colour glyph enlarges it by an amount that varies or has no limit");
            glyph->enlargement = 1;
        }
    }
    free(scales);
    free(graph.uses.items);
    return status == PARE_OK && graph.out_of_memory ? pare_fail_memory(error) : status;
}

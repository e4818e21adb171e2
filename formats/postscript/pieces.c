/* Writes a path that has been split, joined or cropped over its site. */
#include <string.h>

#include "layout.h"
#include "postscript/splice.h"
#include "print/path_text.h"

static const char *name_of(const ps_spelling *spelling, ps_verb verb)
{
    static const char *const standard[] = { "moveto", "lineto", "curveto" };
    return spelling->mirrors[verb] || !spelling->names[verb][0] ? standard[verb] : spelling->names[verb];
}

typedef struct {
    const char *save, *restore, *gsave, *grestore, *begin_butt_caps;
} saves;

static const saves *saves_at(const ps_site *site)
{
    static const saves plain = { "save ", "\nrestore", "gsave ", " grestore", "gsave 0 setlinecap" };
    static const saves direct = { "systemdict /save get exec ", "\nsystemdict /restore get exec",
                                  "systemdict /gsave get exec ", " systemdict /grestore get exec",
                                  "systemdict /gsave get exec 0 setlinecap" };
    return site->has_own_saves ? &direct : &plain;
}

static void add_colour(pare_buffer *out, const pare_colour *colour)
{
    const double precision = 1e7; /* that of the single-precision number which it came from */
    double parts[PARE_COUNT(colour->components)];
    for (size_t i = 0; i < colour->count; i++)
        parts[i] = round(colour->components[i] * precision) / precision;
    pare_layout_add_numbers(out, "", parts, colour->count,
                            colour->count == 1   ? " setgray "
                            : colour->count == 3 ? " setrgbcolor "
                                                 : " setcmykcolor ");
}

/* Leaves the graphics state as it was, with no path unless `keeps_path`. */
static void add_restated(pare_buffer *out, const saves *names, const ps_restatement *how, const char *paint,
                         bool keeps_path, bool keeps_cap)
{
    bool is_saved = how->colour.model || how->sets_pen || keeps_path;
    pare_buffer_append_text(out, is_saved ? names->gsave : "");
    if (how->colour.model)
        add_colour(out, &how->colour);
    if (how->sets_pen) {
        pare_layout_add_numbers(out, "", &how->pen.width, 1, " setlinewidth ");
        pare_layout_add_numbers(out, "", &how->pen.join, 1, " setlinejoin ");
        pare_layout_add_numbers(out, "", &how->pen.miter_limit, 1, " setmiterlimit ");
    }
    if (how->sets_pen && !keeps_cap)
        pare_layout_add_numbers(out, "", &how->pen.cap, 1, " setlinecap ");
    pare_buffer_append_text(out, paint);
    pare_buffer_append_text(out, is_saved ? names->grestore : "");
    pare_buffer_append_text(out, keeps_path ? " " : is_saved ? " newpath" : "");
}

/* Appends a terminated text that paints a piece. `restore` also takes back what a copied painter has defined. */
static void add_painter(pare_buffer *out, const ps_site *site, const unsigned char *own, const pare_shape *shape,
                        pare_split_piece piece)
{
    if (!site->can_restate) {
        pare_buffer_append_text(out, saves_at(site)->save);
        pare_buffer_append(out, own, site->painter_end - site->path.end);
        pare_buffer_append_text(out, saves_at(site)->restore);
        pare_buffer_append_text(out, " newpath");
    }
    if (site->can_restate && piece.fills)
        add_restated(out, saves_at(site), &site->restated[0], shape->even_odd ? "eofill" : "fill", piece.strokes, true);
    if (site->can_restate && piece.strokes)
        add_restated(out, saves_at(site), &site->restated[1], "stroke", false, piece.butt_caps);
    pare_buffer_append_byte(out, 0);
}

static bool write_pieces(const ps_site *site, const unsigned char *painter, const pare_shape *shape,
                         const pare_print_operators *names, pare_buffer *out)
{
    const pare_shape_result *result = &shape->result;
    pare_split_piece kinds[] = { { .fills = true }, { .strokes = true }, { .fills = true, .strokes = true } };
    pare_buffer texts[PARE_COUNT(kinds)] = { 0 };
    bool has_butt_caps = false;
    for (size_t i = 0; i < result->pieces.count; i++)
        has_butt_caps |= result->pieces.items[i].butt_caps;
    for (size_t i = 0; i < PARE_COUNT(kinds); i++) {
        kinds[i].butt_caps = has_butt_caps;
        add_painter(&texts[i], site, painter, shape, kinds[i]);
        out->failed |= texts[i].failed;
    }

    /* Where some pieces need butt caps, the pen's own are set once around them all. */
    bool sets_cap = has_butt_caps && site->restated[1].sets_pen;
    if (sets_cap)
        pare_layout_add_numbers(out, saves_at(site)->gsave, &site->restated[1].pen.cap, 1, " setlinecap\n");
    pare_print_painters painters = { (const char *)texts[0].bytes, (const char *)texts[1].bytes,
                                     (const char *)texts[2].bytes, saves_at(site)->begin_butt_caps,
                                     saves_at(site)->grestore };
    bool written = !out->failed && pare_print_write_pieces(shape, names, &painters, out);
    pare_buffer_append_text(out, sets_cap ? saves_at(site)->grestore : "");
    for (size_t i = 0; i < PARE_COUNT(kinds); i++)
        pare_buffer_free(&texts[i]);
    return written;
}

static void add_lines(ps_splice *splice, const pare_buffer *text)
{
    for (size_t i = 0; i < text->size; i++)
        if (text->bytes[i] == '\n' && !(i && text->bytes[i - 1] == '\r'))
            pare_buffer_append_text(&splice->texts, splice->line_end);
        else
            pare_buffer_append_byte(&splice->texts, text->bytes[i]);
    splice->texts.failed |= text->failed;
}

/* The painter stays for whatever else it does, and finds no path, or only the point that the program goes on from. */
bool pare_ps_replace_site(ps_splice *splice, const ps_trace *trace, const ps_site *site, const pare_shape *shape)
{
    const pare_path *path = &shape->result.path;
    const ps_spelling *spelling = &trace->spellings.items[site->spelling - 1];
    bool is_relative =
        shape->constraints.storage->relative && spelling->names[PS_LINE_BY][0] && !spelling->mirrors[PS_LINE_BY];
    const pare_print_operators names = { .move = name_of(spelling, PS_MOVE),
                                         .line = is_relative ? NULL : name_of(spelling, PS_LINE),
                                         .relative_line = spelling->names[PS_LINE_BY],
                                         .curve = name_of(spelling, PS_CURVE),
                                         .close = "closepath" };
    bool suits_painter = path->contours.count && !shape->result.pieces.count && !site->keeps_point &&
                         (!site->closes || path->contours.items[path->contours.count - 1].closed);
    pare_buffer text = { 0 };
    pare_buffer_append_text(&text, site->follows_a_path ? "newpath\n" : "");
    bool written = suits_painter
                       ? pare_print_write_path(path, NULL, &names, &text)
                       : write_pieces(site, pare_ps_text_at(trace, splice->file, site->path.end), shape, &names, &text);
    if (site->keeps_point) {
        pare_layout_add_numbers(&text, "\n", (double[]){ site->end_point.x, site->end_point.y }, 2, " ");
        pare_buffer_append_text(&text, names.move);
    }
    size_t start = splice->texts.size;
    if (written) {
        add_lines(splice, &text);
        bool drops_painter = !suits_painter && site->painter_is_plain && !site->keeps_point;
        pare_ps_add_edit(splice, (ps_span){ site->path.start, drops_painter ? site->painter_end : site->path.end },
                         start);
    }
    splice->texts.failed |= text.failed;
    pare_buffer_free(&text);
    return written;
}

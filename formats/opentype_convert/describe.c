#include "opentype_convert/describe.h"

#include <stdio.h>
#include <string.h>

#include FT_TYPE1_TABLES_H

#include "base/decimal.h"

enum { MAX_NAME_LENGTH = 2000, REGULAR_WEIGHT = 400, BOLD_WEIGHT = 700 };

typedef struct {
    FT_Face source;
    const pare_document *document;
    const pare_type1_font *font;
    PS_FontInfoRec info;
    long em, top, bottom, widest, mean_advance;
    long weight;
    bool bold, italic;
    pare_coverage coverage;
} description;

static void write_words(pare_buffer *out, const long *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        pare_write_u16(out, words[i]);
}

#define WRITE_WORDS(out, ...)                                                                                          \
    write_words(out, (const long[]){ __VA_ARGS__ }, PARE_COUNT(((const long[]){ __VA_ARGS__ })))

static long weight_class(const char *weight)
{
    /* A longer name comes before the one that it contains. Old fonts call their regular weight Medium. */
    static const struct {
        const char *word;
        long value;
    } classes[] = { { "Thin", 100 },      { "ExtraLight", 200 }, { "Light", 300 }, { "Semi", 600 },  { "Demi", 600 },
                    { "ExtraBold", 800 }, { "Bold", 700 },       { "bold", 700 },  { "Heavy", 800 }, { "Black", 900 } };
    for (size_t i = 0; weight && i < PARE_COUNT(classes); i++)
        if (strstr(weight, classes[i].word))
            return classes[i].value;
    return REGULAR_WEIGHT;
}

static void measure_height(description *d)
{
    for (size_t i = 0; i < d->document->shapes.count; i++) {
        const pare_path *path = pare_shape_outline(&d->document->shapes.items[i]);
        if (!path->segments.count)
            continue;
        pare_box box = pare_path_box(path);
        d->top = (long)pare_clamp(ceil(box.high.y), (double)d->top, INT16_MAX);
        d->bottom = (long)pare_clamp(floor(box.low.y), -INT16_MAX, (double)d->bottom);
    }
}

static long height_of(const description *d, FT_ULong letter)
{
    FT_UInt glyph = d->coverage.is_symbol ? 0 : FT_Get_Char_Index(d->source, letter);
    const pare_path *path = pare_shape_outline(&d->document->shapes.items[glyph]);
    return glyph && path->segments.count ? lround(pare_path_box(path).high.y) : 0;
}

static void write_hmtx(description *d, pare_buffer *out)
{
    double sum = 0, spacing_glyphs = 0;
    for (FT_Long i = 0; i < d->source->num_glyphs; i++) {
        /* A glyph that does not load is left empty, and keeps its room in the line. */
        double stated = FT_Load_Glyph(d->source, (FT_UInt)i, FT_LOAD_NO_SCALE)
                            ? round(d->font->glyphs[i].advance.x)
                            : (double)d->source->glyph->metrics.horiAdvance;
        long advance = (long)pare_clamp(stated, 0, INT16_MAX);
        WRITE_WORDS(out, advance, 0);
        d->widest = advance > d->widest ? advance : d->widest;
        sum += (double)advance;
        spacing_glyphs += advance > 0;
    }
    d->mean_advance = lround(sum / pare_max(spacing_glyphs, 1));
}

static void write_cmap(description *d, pare_buffer *out)
{
    d->coverage = pare_write_cmap(d->source, d->font, out);
}

static void write_head(description *d, pare_buffer *out)
{
    const char *version = d->info.version ? d->info.version : "";
    double revision;
    if (!pare_decimal_parse(version, version + strlen(version), &revision) || !(revision >= 0 && revision < INT16_MAX))
        revision = 1;
    WRITE_WORDS(out, 1, 0);
    pare_write_u32(out, (uint32_t)lround(revision * 65536));
    WRITE_WORDS(out, 0, 0, 0x5f0f, 0x3cf5); /* checksum, magic number */
    WRITE_WORDS(out, 3, d->em);             /* flags: the baseline and the left edge are at zero */
    WRITE_WORDS(out, 0, 0, 0x7c25, 0xb080, 0, 0, 0x7c25, 0xb080); /* both dates are the start of 1970 */
    WRITE_WORDS(out, 0, 0, 0, 0);                                 /* box */
    WRITE_WORDS(out, d->bold | d->italic << 1, 8, 2, 0, 0); /* style, least size, direction, loca and glyph formats */
}

static long caret_run(const description *d, long rise)
{
    return lround(pare_clamp(tan(-d->font->program.italic_angle * M_PI / 180), -1, 1) * (double)rise);
}

static void write_hhea(description *d, pare_buffer *out)
{
    WRITE_WORDS(out, 1, 0, d->top, d->bottom, 0);    /* version, ascent, descent, line gap */
    WRITE_WORDS(out, d->widest, 0, 0, 0);            /* extremes */
    WRITE_WORDS(out, d->em, caret_run(d, d->em), 0); /* caret */
    WRITE_WORDS(out, 0, 0, 0, 0, 0, d->source->num_glyphs);
}

static void write_maxp(description *d, pare_buffer *out)
{
    WRITE_WORDS(out, 0, 0x5000, d->source->num_glyphs);
}

static long at_most_bmp(uint32_t code)
{
    return code > UINT16_MAX ? UINT16_MAX : (long)code;
}

/* Type 1 says nothing of subscripts, strikeouts or line spacing, so those get the customary shares of the em. */
static void write_os2(description *d, pare_buffer *out)
{
    enum { ITALIC = 1, BOLD = 32, REGULAR = 64, LATIN_1 = 1, CYRILLIC = 4, GREEK = 8 };
    long em = d->em, style = (d->italic ? ITALIC : 0) | (d->bold ? BOLD : 0);
    uint32_t ranges = d->coverage.unicode_ranges;
    uint32_t pages = LATIN_1 | (ranges >> 9 & 1 ? CYRILLIC : 0) | (ranges >> 7 & 1 ? GREEK : 0);
    WRITE_WORDS(out, 4, d->mean_advance, d->weight, 5, FT_Get_FSType_Flags(d->source)); /* version 4, normal width */
    WRITE_WORDS(out, em * 65 / 100, em * 60 / 100, 0, em * 75 / 1000);                  /* subscripts */
    WRITE_WORDS(out, em * 65 / 100, em * 60 / 100, 0, em * 35 / 100);                   /* superscripts */
    WRITE_WORDS(out, em / 20, em / 4);                                                  /* strikeout */
    WRITE_WORDS(out, 0, 0, 0, 0, 0, 0);                                                 /* family class, PANOSE */
    WRITE_WORDS(out, ranges >> 16, ranges & UINT16_MAX, 0, 0, 0, 0, 0, 0);
    pare_buffer_append_text(out, "    "); /* no vendor */
    WRITE_WORDS(out, style ? style : REGULAR, at_most_bmp(d->coverage.first), at_most_bmp(d->coverage.last));
    WRITE_WORDS(out, em * 4 / 5, em * 4 / 5 - em, em / 5, d->top, -d->bottom); /* line spacing, clipping */
    pare_write_u32(out, d->coverage.is_symbol ? (uint32_t)1 << 31 : pages);
    WRITE_WORDS(out, 0, 0, height_of(d, 'x'), height_of(d, 'H'), 0, ' ', 0);
}

static const char *either(const char *wanted, const char *fallback)
{
    return wanted && *wanted ? wanted : fallback;
}

/* Names 1 and 2 link only four styles, so any other weight joins the family's name. Text is taken as Latin-1. */
static void write_name(description *d, pare_buffer *out)
{
    static const char *const styles[] = { "Regular", "Bold", "Italic", "Bold Italic" };
    const char *postscript = either(FT_Get_Postscript_Name(d->source), "Untitled");
    const char *family = either(d->source->family_name, postscript), *style = styles[d->bold | d->italic << 1];
    bool linked = d->weight == REGULAR_WEIGHT || d->bold;
    char linked_family[256], version[64];
    (void)snprintf(linked_family, sizeof linked_family, "%s%s%s", family, linked ? "" : " ",
                   linked ? "" : d->info.weight);
    (void)snprintf(version, sizeof version, "Version %s", either(d->info.version, "1.0"));
    const struct {
        long id;
        const char *text;
    } names[] = { { 0, either(d->info.notice, "") },
                  { 1, linked_family },
                  { 2, style },
                  { 3, postscript },
                  { 4, either(d->info.full_name, postscript) },
                  { 5, version },
                  { 6, postscript },
                  { 16, family },
                  { 17, either(d->source->style_name, style) } };
    long count = PARE_COUNT(names), offset = 0;
    WRITE_WORDS(out, 0, count, 6 + 12 * count);
    for (long i = 0; i < count; i++) {
        long size = 2 * (long)strnlen(names[i].text, MAX_NAME_LENGTH);
        WRITE_WORDS(out, 3, !d->coverage.is_symbol, 0x409, names[i].id, size, offset); /* Windows, US English */
        offset += size;
    }
    for (long i = 0; i < count; i++)
        for (size_t k = 0; k < MAX_NAME_LENGTH && names[i].text[k]; k++)
            pare_write_u16(out, (unsigned char)names[i].text[k]);
}

/* Type 1 gives the middle of the underline, and post its top. */
static void write_post(description *d, pare_buffer *out)
{
    long thickness = d->info.underline_thickness;
    WRITE_WORDS(out, 3, 0);
    pare_write_u32(out, (uint32_t)lround(d->font->program.italic_angle * 65536));
    WRITE_WORDS(out, d->info.underline_position + thickness / 2, thickness);
    WRITE_WORDS(out, 0, d->info.is_fixed_pitch, 0, 0, 0, 0, 0, 0, 0, 0);
}

bool pare_face_describe(pare_face *face, FT_Face source, const pare_document *document)
{
    /* The first two also measure the font for the others. */
    static const struct {
        const char *tag;
        void (*write)(description *, pare_buffer *);
    } tables[] = { { "hmtx", write_hmtx }, { "cmap", write_cmap }, { "head", write_head }, { "hhea", write_hhea },
                   { "maxp", write_maxp }, { "OS/2", write_os2 },  { "name", write_name }, { "post", write_post } };
    description d = {
        .source = source, .document = document, .font = document->source, .em = lround(document->percent_base)
    };
    if (FT_Get_PS_Font_Info(source, &d.info))
        d.info = (PS_FontInfoRec){ 0 };
    d.weight = weight_class(d.info.weight);
    d.bold = d.weight == BOLD_WEIGHT;
    d.italic = d.font->program.italic_angle != 0;
    measure_height(&d);
    for (size_t i = 0; i < PARE_COUNT(tables); i++) {
        pare_buffer table = { 0 };
        tables[i].write(&d, &table);
        if (!pare_face_replace(face, tables[i].tag, &table))
            return false;
    }
    return true;
}

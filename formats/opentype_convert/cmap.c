/* A character map in format 4, and also in format 12 where that cannot hold it all. */
#include "opentype_convert/describe.h"

enum { SYMBOL_BASE = 0xf000, SYMBOL_CODES = 256, END_OF_BMP = 0xffff, LAST_UNICODE = 0x10ffff, MAX_SHORT_RUNS = 8000 };
enum { WINDOWS = 3, SYMBOL = 0, BMP = 1, FULL_UNICODE = 10 };

/* Consecutive codes with consecutive glyphs. */
typedef struct {
    uint32_t first, last, glyph;
} run;

typedef PARE_ARRAY(run) run_list;

static uint32_t unicode_range_bit(uint32_t code)
{
    static const struct {
        uint32_t first, last, bit;
    } blocks[] = { { 0x20, 0x7e, 0 },   { 0xa0, 0xff, 1 },   { 0x100, 0x17f, 2 },    { 0x180, 0x24f, 3 },
                   { 0x370, 0x3ff, 7 }, { 0x400, 0x52f, 9 }, { 0x1e00, 0x1eff, 29 }, { 0x2000, 0x206f, 31 } };
    for (size_t i = 0; i < PARE_COUNT(blocks); i++)
        if (code >= blocks[i].first && code <= blocks[i].last)
            return (uint32_t)1 << blocks[i].bit;
    return 0;
}

static bool add_code(run_list *runs, uint32_t code, uint32_t glyph, pare_coverage *coverage)
{
    run *last = runs->count ? &runs->items[runs->count - 1] : NULL;
    if (!glyph || code == END_OF_BMP || code > LAST_UNICODE)
        return true;
    coverage->first = last ? coverage->first : code;
    coverage->last = code;
    coverage->unicode_ranges |= unicode_range_bit(code);
    if (!last || code != last->last + 1 || glyph != last->glyph + code - last->first)
        return pare_array_push(runs, (run){ code, code, glyph });
    last->last = code;
    return true;
}

/* The glyph for each code of the font's own encoding, or 0. */
typedef struct {
    uint32_t glyphs[SYMBOL_CODES];
} symbol_map;

/* Merges the symbols into the Unicode map. A name such as uniF041 keeps its code. */
static bool collect_runs(FT_Face source, const pare_type1_font *font, const symbol_map *symbols, run_list *runs,
                         pare_coverage *coverage)
{
    FT_UInt glyph = 0;
    FT_ULong code =
        coverage->is_symbol || FT_Select_Charmap(source, FT_ENCODING_UNICODE) ? 0 : FT_Get_First_Char(source, &glyph);
    bool has_memory = true;
    for (uint32_t symbol = 0; has_memory && (glyph || symbol < SYMBOL_CODES);) {
        if (symbol < SYMBOL_CODES && (!glyph || SYMBOL_BASE + symbol < code)) {
            has_memory = add_code(runs, SYMBOL_BASE + symbol, symbols->glyphs[symbol], coverage);
            symbol++;
        } else {
            has_memory = add_code(runs, (uint32_t)code, (uint32_t)pare_type1_glyph_in_force(font, glyph), coverage);
            symbol += symbol < SYMBOL_CODES && SYMBOL_BASE + symbol == code;
            code = FT_Get_Next_Char(source, code, &glyph);
        }
    }
    return has_memory;
}

static size_t short_map_size(size_t runs)
{
    return 16 + 8 * (runs + 1);
}

/* Each array ends with the segment for 0xFFFF that the format asks for. */
static void write_short_map(const run *runs, size_t count, pare_buffer *out)
{
    long segments = (long)count + 1, power = 0;
    while (2L << power <= segments)
        power++;
    const long header[] = { 4,     (long)short_map_size(count), 0, 2 * segments, 2L << power,
                            power, 2 * segments - (2L << power) };
    for (size_t i = 0; i < PARE_COUNT(header); i++)
        pare_write_u16(out, header[i]);
    for (size_t i = 0; i <= count; i++)
        pare_write_u16(out, i < count ? runs[i].last : END_OF_BMP);
    pare_write_u16(out, 0);
    for (size_t i = 0; i <= count; i++)
        pare_write_u16(out, i < count ? runs[i].first : END_OF_BMP);
    for (size_t i = 0; i <= count; i++)
        pare_write_u16(out, i < count ? (long)runs[i].glyph - (long)runs[i].first : 1);
    for (size_t i = 0; i <= count; i++)
        pare_write_u16(out, 0);
}

static void write_long_map(const run_list *runs, pare_buffer *out)
{
    pare_write_u32(out, 12 << 16);
    pare_write_u32(out, (uint32_t)(16 + 12 * runs->count));
    pare_write_u32(out, 0);
    pare_write_u32(out, (uint32_t)runs->count);
    for (size_t i = 0; i < runs->count; i++) {
        pare_write_u32(out, runs->items[i].first);
        pare_write_u32(out, runs->items[i].last);
        pare_write_u32(out, runs->items[i].glyph);
    }
}

static symbol_map read_own_encoding(FT_Face source, const pare_type1_font *font)
{
    symbol_map map = { 0 };
    if (FT_Select_Charmap(source, FT_ENCODING_ADOBE_CUSTOM))
        return map;
    for (FT_ULong code = 0; code < SYMBOL_CODES; code++)
        map.glyphs[code] = (uint32_t)pare_type1_glyph_in_force(font, FT_Get_Char_Index(source, code));
    return map;
}

/* FreeType derives a Unicode map from the glyph names. The encoded glyphs that it misses are symbols; where those are
 * the most, the whole encoding is. Returns whether it maps nothing but the space. */
static bool choose_symbols(FT_Face source, const pare_type1_font *font, symbol_map *symbols)
{
    symbol_map encoded = read_own_encoding(source, font), nameless = encoded;
    FT_UInt glyph = 0;
    bool has_names = false;
    FT_ULong code = FT_Select_Charmap(source, FT_ENCODING_UNICODE) ? 0 : FT_Get_First_Char(source, &glyph);
    for (; glyph; code = FT_Get_Next_Char(source, code, &glyph)) {
        size_t named = pare_type1_glyph_in_force(font, glyph);
        has_names |= code != ' ' && code != 0xa0;
        for (size_t i = 0; i < SYMBOL_CODES; i++)
            nameless.glyphs[i] = nameless.glyphs[i] == named ? 0 : nameless.glyphs[i];
    }
    size_t encoded_count = 0, nameless_count = 0;
    for (size_t i = 0; i < SYMBOL_CODES; i++) {
        encoded_count += encoded.glyphs[i] != 0;
        nameless_count += nameless.glyphs[i] != 0;
    }
    *symbols = !has_names || 2 * nameless_count > encoded_count ? encoded : nameless;
    return !has_names && encoded_count;
}

pare_coverage pare_write_cmap(FT_Face source, const pare_type1_font *font, pare_buffer *out)
{
    symbol_map symbols;
    pare_coverage coverage = { .is_symbol = choose_symbols(source, font, &symbols) };
    run_list runs = { 0 };
    out->failed |= !collect_runs(source, font, &symbols, &runs, &coverage);
    size_t short_runs = 0;
    while (short_runs < runs.count && short_runs < MAX_SHORT_RUNS && runs.items[short_runs].last < END_OF_BMP)
        short_runs++;
    uint32_t maps = short_runs < runs.count ? 2 : 1, start = 4 + 8 * maps;
    pare_write_u32(out, maps);
    pare_write_u32(out, WINDOWS << 16 | (coverage.is_symbol ? SYMBOL : BMP));
    pare_write_u32(out, start);
    if (maps == 2) {
        pare_write_u32(out, WINDOWS << 16 | FULL_UNICODE);
        pare_write_u32(out, start + (uint32_t)short_map_size(short_runs));
    }
    write_short_map(runs.items, short_runs, out);
    if (maps == 2)
        write_long_map(&runs, out);
    free(runs.items);
    return coverage;
}

/* A run of bytes that has come before costs the bits of its distance. Any other byte costs by how rare it is. */
#include "svg/compressed_size.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "geometry/point.h"

enum { BLOCK_SIZE = 1 << 18 }; /* repeats are sought within a block, which stays in the cache */
enum { KEY_SIZE = 4, BYTE_VALUES = 256 };

/* In bits: a run's length and code, and the entry for a byte value in the table of codes. */
static const float RUN_COST = 7, TABLE_COST = 4;

typedef struct {
    uint32_t origin; /* the byte that it is a copy of, or itself */
    float share;     /* of an origin: how many bytes it stands for; of a copy: its part of the run's cost */
} place;

typedef struct {
    const unsigned char *text;
    size_t size;
    place *places;
    uint32_t *latest; /* by hash: one more than the last place at which such a key starts */
    int hash_bits;
    double run_bits;
    float bits[BYTE_VALUES];
} block;

/* Good to 0.01, and unlike log2() the same on every machine. */
static float rough_log2(size_t number)
{
    const float bulge = 0.346f; /* of the logarithm between two powers of two */
    int whole = 63 - __builtin_clzll(number);
    float part = (float)number / (float)((size_t)1 << whole) - 1;
    return (float)whole + part + bulge * part * (1 - part);
}

/* Prices bytes by their counts, which it clears. Returns the cost of those bytes and of stating the prices. */
static double set_prices(block *b, uint32_t *counts)
{
    size_t total = 0;
    double sum = 0;
    for (int c = 0; c < BYTE_VALUES; c++)
        total += counts[c];
    for (int c = 0; c < BYTE_VALUES; c++) {
        b->bits[c] = counts[c] ? rough_log2(total) - rough_log2(counts[c]) : 0;
        b->bits[c] = b->bits[c] < 1 ? 1 : b->bits[c]; /* no code is shorter */
        sum += counts[c] ? TABLE_COST + (double)counts[c] * b->bits[c] : 0;
        counts[c] = 0;
    }
    return sum;
}

/* Notes the key that starts at `at`, and returns its entry as it was. */
static size_t swap_latest(const block *b, size_t at)
{
    if (at + KEY_SIZE > b->size)
        return 0;
    const unsigned char *k = b->text + at;
    uint32_t key = (uint32_t)k[0] | (uint32_t)k[1] << 8 | (uint32_t)k[2] << 16 | (uint32_t)k[3] << 24;
    uint32_t *entry = &b->latest[key * 0x9e3779b1u >> (32 - b->hash_bits)], earlier = *entry;
    *entry = (uint32_t)at + 1;
    return earlier;
}

/* Returns the length of the run at `at`, which is 0 if repeating it would cost more than spelling it. */
static size_t take_run(block *b, size_t earlier, size_t at)
{
    size_t length = 0;
    if (memcmp(b->text + earlier, b->text + at, KEY_SIZE) != 0)
        return 0;
    float spelled = 0, cost = RUN_COST + rough_log2(at - earlier);
    for (; at + length < b->size && b->text[earlier + length] == b->text[at + length]; length++)
        spelled += b->bits[b->text[at + length]];
    if (spelled <= cost)
        return 0;
    b->run_bits += cost;
    for (size_t i = 0; i < length; i++) {
        b->places[at + i] = (place){ b->places[earlier + i].origin, cost / (float)length };
        b->places[b->places[at + i].origin].share++;
    }
    return length;
}

/* Sets the places and the prices, and returns the cost of the block. */
static double find_runs(block *b)
{
    uint32_t counts[BYTE_VALUES] = { 0 };
    for (size_t at = 0; at < b->size; at++)
        counts[b->text[at]]++;
    set_prices(b, counts);
    b->run_bits = 0;
    memset(b->latest, 0, sizeof *b->latest << b->hash_bits);
    for (size_t at = 0, run_end = 0; at < b->size; at++) {
        size_t latest = swap_latest(b, at);
        if (at >= run_end && latest)
            run_end = at + take_run(b, latest - 1, at);
        if (at >= run_end) {
            b->places[at] = (place){ (uint32_t)at, 1 };
            counts[b->text[at]]++;
        }
    }
    return b->run_bits + set_prices(b, counts);
}

/* `start` is the block's place in the text. Returns how many of the spans end in the block. */
static size_t price_spans(const block *b, size_t start, pare_svg_priced_span *spans, size_t count)
{
    for (size_t at = 0, i = 0; at < b->size; at++) {
        i += i < count && start + at >= spans[i].end;
        if (i == count || start + at < spans[i].start)
            b->places[b->places[at].origin].share = INFINITY;
    }
    size_t i = 0;
    for (; i < count; i++) {
        size_t end = spans[i].end - start;
        for (size_t at = spans[i].start > start ? spans[i].start - start : 0; at < end && at < b->size; at++) {
            size_t origin = b->places[at].origin;
            spans[i].bits += b->bits[b->text[at]] / b->places[origin].share + (origin == at ? 0 : b->places[at].share);
        }
        if (end > b->size)
            break;
    }
    return i;
}

double pare_svg_estimate_bits(const unsigned char *text, size_t size, pare_svg_priced_span *spans, size_t count)
{
    size_t room = size < BLOCK_SIZE ? size + KEY_SIZE : BLOCK_SIZE, span = 0;
    block b = { .hash_bits = (int)rough_log2(room) };
    b.places = malloc(room * sizeof *b.places);
    b.latest = malloc(sizeof *b.latest << b.hash_bits);
    double total = b.places && b.latest ? 0 : NAN;
    for (size_t start = 0; start < size && b.places && b.latest; start += BLOCK_SIZE) {
        b.text = text + start;
        b.size = size - start < BLOCK_SIZE ? size - start : BLOCK_SIZE;
        total += find_runs(&b);
        if (span < count)
            span += price_spans(&b, start, spans + span, count - span);
    }
    free(b.places);
    free(b.latest);
    return total;
}

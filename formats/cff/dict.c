#include "cff/dict.h"

#include <string.h>

#include "base/decimal.h"

enum { LONG_PREFIX = 29, REAL_PREFIX = 30, NEGATIVE_EXPONENT = 12, END_OF_REAL = 15, MAX_REAL_LENGTH = 80 };

/* What each half byte of a real number stands for. */
static const char NIBBLES[] = "0123456789.EE?-";

static double read_real(pare_reader *reader)
{
    char text[MAX_REAL_LENGTH + 2];
    size_t length = 0;
    for (unsigned i = 0, byte = 0; !reader->failed; i++) {
        byte = i % 2 ? byte : pare_read_u8(reader);
        unsigned nibble = i % 2 ? byte & 15 : byte >> 4;
        if (nibble == END_OF_REAL)
            break;
        text[length++] = NIBBLES[nibble];
        if (nibble == NEGATIVE_EXPONENT)
            text[length++] = '-';
        reader->failed |= length > MAX_REAL_LENGTH;
    }
    double value = 0;
    return length && pare_decimal_parse(text, text + length, &value) ? value : 0;
}

static double read_value(pare_reader *reader, unsigned first)
{
    if (first == REAL_PREFIX)
        return read_real(reader);
    return first == LONG_PREFIX ? (int32_t)pare_read_u32(reader) : pare_cff_read_whole(reader, first);
}

bool pare_cff_dict_next(pare_reader *reader, pare_cff_entry *entry)
{
    size_t start = reader->at;
    entry->count = 0;
    if (start == reader->size)
        return false;
    while (!reader->failed) {
        unsigned first = pare_read_u8(reader);
        if (!pare_cff_starts_number(first) && first != LONG_PREFIX && first != REAL_PREFIX) {
            entry->key = pare_cff_read_operator(reader, first);
            entry->whole = (pare_cff_span){ reader->bytes + start, reader->at - start };
            return !reader->failed;
        }
        if (first == PARE_CFF_FIXED_PREFIX || entry->count == PARE_CFF_MAX_DICT_VALUES)
            reader->failed = true;
        else
            entry->values[entry->count++] = read_value(reader, first);
    }
    return false;
}

bool pare_cff_dict_is_sound(pare_cff_span dict)
{
    pare_reader reader = pare_reader_at(dict.bytes, dict.size, 0);
    for (pare_cff_entry entry; pare_cff_dict_next(&reader, &entry);)
        continue;
    return !reader.failed;
}

pare_cff_entry pare_cff_dict_find(pare_cff_span dict, pare_cff_key key)
{
    pare_reader reader = pare_reader_at(dict.bytes, dict.size, 0);
    pare_cff_entry found = { .key = key }, entry = { 0 };
    while (pare_cff_dict_next(&reader, &entry))
        if (entry.key == key)
            found = entry;
    return found;
}

double pare_cff_dict_number(pare_cff_span dict, pare_cff_key key, double otherwise)
{
    pare_cff_entry entry = pare_cff_dict_find(dict, key);
    return entry.count ? entry.values[0] : otherwise;
}

static bool blend(pare_cff_entry *stack, size_t regions, size_t master)
{
    double stated = stack->count ? stack->values[--stack->count] : -1;
    if (!(stated >= 0 && stated * (double)(regions + 1) <= (double)stack->count))
        return false;
    size_t count = (size_t)stated;
    stack->count -= count * regions;
    for (size_t i = 0; master && i < count; i++)
        stack->values[stack->count - count + i] += stack->values[stack->count + i * regions + master - 1];
    return true;
}

pare_cff_entry pare_cff_dict_find_blended(pare_cff_span dict, pare_cff_key key, size_t regions, size_t master)
{
    pare_reader reader = pare_reader_at(dict.bytes, dict.size, 0);
    pare_cff_entry found = { .key = key }, stack = found, entry = { 0 };
    while (pare_cff_dict_next(&reader, &entry)) {
        for (size_t i = 0; i < entry.count && stack.count < PARE_CFF_MAX_DICT_VALUES; i++)
            stack.values[stack.count++] = entry.values[i];
        if (entry.key == key)
            found = stack;
        if (entry.key != PARE_KEY_BLEND || !blend(&stack, regions, master))
            stack.count = 0;
    }
    return found;
}

static unsigned nibble_at(const char *text, size_t length, size_t at)
{
    return at < length ? (unsigned)(strchr(NIBBLES, text[at]) - NIBBLES) : END_OF_REAL;
}

static void write_real(pare_buffer *out, double value)
{
    char text[PARE_DECIMAL_MAX_LENGTH];
    int places = pare_decimal_places(fabs(value));
    size_t length =
        pare_decimal_write(text, pare_decimal_scaled(value, pare_power_of_ten(places)), places, PARE_DECIMAL_PLAIN);
    pare_buffer_append_byte(out, REAL_PREFIX);
    for (size_t i = 0; i <= length; i += 2)
        pare_buffer_append_byte(out, (unsigned char)(nibble_at(text, length, i) << 4 | nibble_at(text, length, i + 1)));
}

void pare_cff_dict_put(pare_buffer *out, pare_cff_key key, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (values[i] != floor(values[i])) {
            write_real(out, values[i]);
        } else if (fabs(values[i]) <= INT16_MAX) {
            pare_cff_write_whole(out, (long)values[i]);
        } else {
            pare_buffer_append_byte(out, LONG_PREFIX);
            pare_write_u32(out, (uint32_t)(int32_t)values[i]);
        }
    }
    pare_cff_write_operator(out, key);
}

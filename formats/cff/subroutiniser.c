/* Each repeat is a candidate subroutine. The cost of using it is the bytes of a call, plus the bytes of its body
 * divided by its use count. Every glyph, and every body that is called, takes its cheapest parse by dynamic
 * programming; the uses are counted, and the costs estimated again. The last rounds prune the candidates that save no
 * bytes. This is a heuristic, after the one in Google's compreffor; it never affects what is drawn. */
#include "cff/subroutiniser.h"

#include "cff/operators.h"

enum { ESTIMATING_ROUNDS = 5, PRUNING_ROUNDS = 2 };
enum { MAX_NESTING = PARE_CFF_MAX_NESTING - 1 }; /* a part of an accented glyph takes a level */

/* One more would bring the largest bias, whose calls the OpenType Sanitizer 8 rejects. */
enum { POOL_CAPACITY = 33899 };

/* The weight of earlier rounds in a use count. Without it, rival candidates take turns in being used. */
static const float USE_COUNT_DAMPING = 0.25f;

typedef struct {
    int64_t score;
    uint32_t repeat;
} ranked_candidate;

static void parse(pare_cff_subroutiniser *state, size_t start, size_t length, size_t longest_call)
{
    const pare_cff_candidate *candidates = state->candidates;
    float *cost_from = state->cost_from;
    cost_from[length] = 0;
    for (size_t i = length; i--;) {
        float best = (float)pare_cff_text_spelling(&state->text, start + i).size + cost_from[i + 1];
        size_t room = length - i < longest_call ? length - i : longest_call;
        uint32_t called = 0;
        for (uint32_t r = state->repeats.longest_at[start + i]; r; r = candidates[r].prefix) {
            if (candidates[r].length <= room && candidates[r].cost + cost_from[i + candidates[r].length] < best) {
                best = candidates[r].cost + cost_from[i + candidates[r].length];
                called = r;
            }
        }
        cost_from[i] = best;
        state->called_at[i] = called;
    }
}

void pare_cff_subroutiniser_parse_glyph(pare_cff_subroutiniser *state, size_t glyph)
{
    const uint32_t *starts = state->glyph_starts + glyph;
    parse(state, starts[0], starts[1] - starts[0], PARE_CFF_LONGEST_REPEAT);
}

void pare_cff_subroutiniser_parse_body(pare_cff_subroutiniser *state, uint32_t repeat)
{
    const pare_cff_repeat *body = &state->repeats.list.items[repeat];
    parse(state, body->position, body->length, state->usages[repeat].nesting < MAX_NESTING ? body->length - 1u : 0);
}

bool pare_cff_subroutiniser_needs_return(const pare_cff_subroutiniser *state, uint32_t repeat)
{
    const pare_cff_repeat *body = &state->repeats.list.items[repeat];
    return !state->glyphs->regions && state->text.tokens.items[body->position + body->length] != PARE_CFF_END_OF_GLYPH;
}

/* Adds the calls of the last parse to the use counts, and gives its size in bytes. */
static size_t count_uses_in_parse(pare_cff_subroutiniser *state, size_t start, size_t length, unsigned pool,
                                  unsigned nesting)
{
    size_t bytes = 0;
    for (size_t i = 0; i < length;) {
        uint32_t repeat = state->called_at[i];
        if (!repeat) {
            bytes += pare_cff_text_spelling(&state->text, start + i++).size;
            continue;
        }
        pare_cff_usage *usage = &state->usages[repeat];
        usage->callers_pool = usage->use_count++ && usage->callers_pool != pool ? PARE_CFF_GLOBAL_POOL : pool;
        usage->nesting = usage->nesting > nesting ? usage->nesting : nesting + 1;
        bytes += usage->call_bytes;
        i += state->candidates[repeat].length;
    }
    return bytes;
}

/* A body calls only shorter ones, so all its callers come before it. */
static void count_uses(pare_cff_subroutiniser *state)
{
    for (size_t i = 0; i < state->live_count; i++) {
        pare_cff_usage *usage = &state->usages[state->longest_first[i]];
        usage->use_count = usage->nesting = 0;
    }
    for (size_t i = 0; i < state->glyphs->charstrings->ends.count; i++) {
        const uint32_t *starts = state->glyph_starts + i;
        pare_cff_subroutiniser_parse_glyph(state, i);
        count_uses_in_parse(state, starts[0], starts[1] - starts[0],
                            state->glyphs->subfonts ? state->glyphs->subfonts[i] : 0, 0);
    }
    for (size_t i = 0; i < state->live_count; i++) {
        uint32_t repeat = state->longest_first[i];
        pare_cff_usage *usage = &state->usages[repeat];
        const pare_cff_repeat *body = &state->repeats.list.items[repeat];
        if (!usage->use_count)
            continue;
        pare_cff_subroutiniser_parse_body(state, repeat);
        usage->body_cost = state->cost_from[0];
        usage->body_bytes =
            (uint16_t)count_uses_in_parse(state, body->position, body->length, usage->callers_pool, usage->nesting);
    }
}

static unsigned call_bytes_at(size_t rank)
{
    return 1 + pare_cff_whole_size((long)((rank + 1) / 2));
}

static int overhead_of(const pare_cff_subroutiniser *state, uint32_t repeat)
{
    return PARE_CFF_SUBROUTINE_OVERHEAD - !pare_cff_subroutiniser_needs_return(state, repeat);
}

static int64_t saving_of(const pare_cff_subroutiniser *state, uint32_t repeat)
{
    const pare_cff_usage *usage = &state->usages[repeat];
    return (int64_t)usage->use_count * (usage->body_bytes - usage->call_bytes) - usage->body_bytes -
           overhead_of(state, repeat);
}

static int by_score(const void *first, const void *second)
{
    const ranked_candidate *a = first, *b = second;
    return a->score != b->score ? (a->score < b->score) - (a->score > b->score)
                                : (a->repeat > b->repeat) - (a->repeat < b->repeat);
}

/* Gives places in the order of score. Prunes the candidates that find none, and then returns false. */
static bool fill_pools(pare_cff_subroutiniser *state, ranked_candidate *ranking, size_t count)
{
    size_t *sizes = state->pool_sizes;
    bool all_fit = true;
    for (size_t i = 0; i < PARE_CFF_POOLS; i++)
        sizes[i] = 0;
    qsort(ranking, count, sizeof *ranking, by_score);
    for (size_t i = 0; i < count; i++) {
        pare_cff_usage *usage = &state->usages[ranking[i].repeat];
        size_t own = sizes[usage->callers_pool];
        bool goes_global = own == POOL_CAPACITY || call_bytes_at(sizes[PARE_CFF_GLOBAL_POOL]) < call_bytes_at(own);
        usage->pool = goes_global ? PARE_CFF_GLOBAL_POOL : usage->callers_pool;
        if (sizes[usage->pool] == POOL_CAPACITY) {
            state->candidates[ranking[i].repeat].cost = INFINITY;
            all_fit = false;
            continue;
        }
        usage->rank = (uint32_t)sizes[usage->pool]++;
        usage->call_bytes = (uint8_t)call_bytes_at(usage->rank);
    }
    return all_fit;
}

static size_t list_for_ranking(const pare_cff_subroutiniser *state, unsigned least_uses, bool by_saving,
                               ranked_candidate *ranking)
{
    size_t count = 0;
    for (size_t i = 0; i < state->live_count; i++) {
        uint32_t repeat = state->longest_first[i], uses = state->usages[repeat].use_count;
        if (uses >= least_uses && state->candidates[repeat].cost < INFINITY)
            ranking[count++] = (ranked_candidate){ by_saving ? saving_of(state, repeat) : uses, repeat };
    }
    return count;
}

/* Room goes to those that save most, and short numbers to those that are called most. */
static bool give_numbers(pare_cff_subroutiniser *state, unsigned least_uses, ranked_candidate *ranking)
{
    size_t count = list_for_ranking(state, least_uses, true, ranking);
    bool all_fit = count <= POOL_CAPACITY || fill_pools(state, ranking, count);
    return fill_pools(state, ranking, list_for_ranking(state, least_uses, false, ranking)) && all_fit;
}

static void estimate_cost(pare_cff_subroutiniser *state, uint32_t repeat)
{
    const pare_cff_usage *usage = &state->usages[repeat];
    float cost =
        (float)usage->call_bytes + (usage->body_cost + (float)overhead_of(state, repeat)) / usage->expected_uses;
    state->candidates[repeat].cost = cost < (float)state->repeats.list.items[repeat].bytes ? cost : INFINITY;
}

static void update_costs(pare_cff_subroutiniser *state, bool prunes)
{
    for (size_t i = 0; i < state->live_count; i++) {
        uint32_t repeat = state->longest_first[i];
        pare_cff_usage *usage = &state->usages[repeat];
        pare_cff_candidate *candidate = &state->candidates[repeat];
        usage->expected_uses =
            USE_COUNT_DAMPING * usage->expected_uses + (1 - USE_COUNT_DAMPING) * (float)usage->use_count;
        if (candidate->cost == INFINITY)
            continue;
        if (prunes)
            candidate->cost = saving_of(state, repeat) > 0 ? (float)usage->call_bytes : INFINITY;
        else
            estimate_cost(state, repeat);
    }
}

static uint32_t first_live_candidate(const pare_cff_candidate *candidates, uint32_t repeat)
{
    return candidates[repeat].cost < INFINITY ? repeat : candidates[repeat].prefix;
}

static void unlink_pruned(pare_cff_subroutiniser *state)
{
    pare_cff_candidate *candidates = state->candidates;
    for (size_t i = 1; i < state->repeats.list.count; i++)
        candidates[i].prefix = first_live_candidate(candidates, candidates[i].prefix);
    for (size_t i = 0; i < state->text.tokens.count; i++)
        state->repeats.longest_at[i] = first_live_candidate(candidates, state->repeats.longest_at[i]);
    size_t kept = 0;
    for (size_t i = 0; i < state->live_count; i++) {
        uint32_t repeat = state->longest_first[i];
        if (candidates[repeat].cost < INFINITY)
            state->longest_first[kept++] = repeat;
        else
            state->usages[repeat].use_count = 0;
    }
    state->live_count = kept;
}

static void list_candidates(pare_cff_subroutiniser *state)
{
    const pare_cff_repeat *repeats = state->repeats.list.items;
    size_t count = state->repeats.list.count, starts[PARE_CFF_LONGEST_REPEAT + 1] = { 0 };
    for (uint32_t i = 1; i < count; i++) {
        state->candidates[i] = (pare_cff_candidate){ .prefix = repeats[i].prefix, .length = repeats[i].length };
        state->usages[i] = (pare_cff_usage){ .expected_uses = (float)repeats[i].occurrences,
                                             .body_cost = repeats[i].bytes,
                                             .call_bytes = PARE_CFF_CHEAPEST_CALL + 1 };
        estimate_cost(state, i);
        starts[repeats[i].length - 1]++;
    }
    for (size_t length = PARE_CFF_LONGEST_REPEAT; length--;)
        starts[length] += starts[length + 1];
    for (uint32_t i = 1; i < count; i++)
        state->longest_first[starts[repeats[i].length]++] = i;
    state->live_count = count - 1;
}

static void select_subroutines(pare_cff_subroutiniser *state, ranked_candidate *ranking)
{
    list_candidates(state);
    for (int round = 0; round < ESTIMATING_ROUNDS + PRUNING_ROUNDS; round++) {
        unlink_pruned(state);
        count_uses(state);
        give_numbers(state, 2, ranking);
        update_costs(state, round >= ESTIMATING_ROUNDS);
    }
    do {
        unlink_pruned(state);
        count_uses(state);
    } while (!give_numbers(state, 1, ranking));
}

static bool read_text(pare_cff_subroutiniser *state)
{
    const pare_cff_flat_glyphs *glyphs = state->glyphs;
    size_t count = glyphs->charstrings->ends.count, longest = 0;
    uint32_t *starts = state->glyph_starts = calloc(count + 1, sizeof *starts);
    for (size_t i = 0; i < count; i++) {
        bool verbatim = glyphs->verbatim && glyphs->verbatim[i];
        const unsigned char *regions = glyphs->regions ? &glyphs->regions[i] : NULL;
        if (!starts ||
            (!verbatim && !pare_cff_text_add(&state->text, pare_cff_list_item(glyphs->charstrings, i), regions)))
            return false;
        starts[i + 1] = (uint32_t)state->text.tokens.count;
        longest = starts[i + 1] - starts[i] > longest ? starts[i + 1] - starts[i] : longest;
    }
    state->cost_from = calloc(longest + 1, sizeof *state->cost_from);
    state->called_at = calloc(longest + 1, sizeof *state->called_at);
    return state->cost_from && state->called_at;
}

bool pare_cff_subroutiniser_run(const pare_cff_flat_glyphs *glyphs, pare_cff_subroutiniser *state)
{
    state->glyphs = glyphs;
    if (!read_text(state) || !pare_cff_repeats_find(&state->text, &state->repeats))
        return false;
    size_t count = state->repeats.list.count;
    state->candidates = calloc(count, sizeof *state->candidates);
    state->usages = calloc(count, sizeof *state->usages);
    state->longest_first = calloc(count, sizeof *state->longest_first);
    ranked_candidate *ranking = calloc(count, sizeof *ranking);
    bool has_memory = state->candidates && state->usages && state->longest_first && ranking;
    if (has_memory)
        select_subroutines(state, ranking);
    free(ranking);
    return has_memory;
}

void pare_cff_subroutiniser_free(pare_cff_subroutiniser *state)
{
    pare_cff_text_free(&state->text);
    pare_cff_repeats_free(&state->repeats);
    free(state->glyph_starts);
    free(state->candidates);
    free(state->usages);
    free(state->longest_first);
    free(state->cost_from);
    free(state->called_at);
}

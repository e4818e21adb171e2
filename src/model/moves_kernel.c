#include "model/moves.h"

static const float ERROR_COST = 0.2f; /* of a whole tolerance, in digits */

/* The samples' errors, or what a move takes from them. */
typedef struct {
    pare_lanes blocks[PARE_FIT_MAX_BLOCKS];
} errors;

/* Lane k receives the largest of what `taken[k]` leaves of `rest`. */
PARE_INLINE pare_lanes largest_left(const errors *rest, const errors *taken, int block_count)
{
    pare_lanes worst[PARE_LANES];
#pragma GCC unroll 8
    for (int k = 0; k < PARE_LANES; k++)
        worst[k] = pare_lanes_of(0);
    for (int b = 0; b < block_count; b++)
#pragma GCC unroll 8
        for (int k = 0; k < PARE_LANES; k++)
            worst[k] = pare_lanes_max(worst[k], pare_lanes_abs(rest->blocks[b] - taken[k].blocks[b]));
    return pare_lanes_maxima(worst);
}

pare_move_pair PARE_KERNEL(pare_cheapest_moves)(const pare_fit *fit, const pare_moves *first, const pare_moves *second,
                                                float limit)
{
    const pare_fit_block *blocks = fit->blocks;
    errors taken[PARE_MAX_MOVES], rest;
    pare_lanes costs[PARE_MAX_MOVES / PARE_LANES];
    int groups = (second->count + PARE_LANES - 1) / PARE_LANES;
    float least = INFINITY, least_second = INFINITY;
    for (int k = 0; k < groups * PARE_LANES; k++) {
        int own = k < second->count ? k : 0; /* a repeat is never cheaper than the first */
        costs[k / PARE_LANES][k % PARE_LANES] = second->costs[own];
        least_second = second->costs[own] < least_second ? second->costs[own] : least_second;
        for (int b = 0; b < fit->block_count; b++)
            taken[k].blocks[b] =
                blocks[b].second * (blocks[b].normal_x * second->x[own] + blocks[b].normal_y * second->y[own]);
    }
    pare_move_pair best = { 0, 0, INFINITY };
    for (int i = 0; i < first->count; i++) {
        if (first->costs[i] + least_second >= least)
            continue;
        for (int b = 0; b < fit->block_count; b++)
            rest.blocks[b] = blocks[b].error -
                             blocks[b].first * (blocks[b].normal_x * first->x[i] + blocks[b].normal_y * first->y[i]);
        for (int group = 0; group < groups; group++) {
            pare_lanes error = largest_left(&rest, taken + group * PARE_LANES, fit->block_count);
            pare_lanes cost = first->costs[i] + costs[group] + ERROR_COST * error;
            unsigned hopeful =
                pare_lanes_at_most(error, pare_lanes_of(limit)) & pare_lanes_at_most(cost, pare_lanes_of(least));
            for (; hopeful; hopeful &= hopeful - 1) {
                int k = __builtin_ctz(hopeful);
                best = cost[k] < least ? (pare_move_pair){ i, group * PARE_LANES + k, error[k] } : best;
                least = cost[k] < least ? cost[k] : least;
            }
        }
    }
    return best;
}

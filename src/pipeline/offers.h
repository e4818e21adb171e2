/* The tolerances that a message offers. They have two digits, so that the one that is tried is the one that a person
 * types. */
#ifndef PARE_PIPELINE_OFFERS_H
#define PARE_PIPELINE_OFFERS_H

#include "geometry/grid.h"

enum { PARE_OFFERS_PER_DECADE = 90, PARE_LOWEST_OFFER_DECADE = -12, PARE_OFFER_DECADES = 24 };

static inline double pare_offered_tolerance(int step)
{
    int exponent = step / PARE_OFFERS_PER_DECADE + PARE_LOWEST_OFFER_DECADE - 1;
    double digits = 10 + step % PARE_OFFERS_PER_DECADE;
    return exponent < 0 ? digits / pare_power_of_ten(-exponent) : digits * pare_power_of_ten(exponent);
}

/* A search for the least step that fits. It climbs before it bisects, as a far larger tolerance can give more points.
 */
typedef struct {
    int fails, fits;
} pare_offer_search;

/* Among the tolerances above one that fails, up to a tenth of the shape's size. */
static inline pare_offer_search pare_offer_search_for(double failing, double size)
{
    pare_offer_search search = { 0, PARE_OFFERS_PER_DECADE * PARE_OFFER_DECADES };
    while (search.fails < search.fits && pare_offered_tolerance(search.fails + 1) <= failing)
        search.fails++;
    while (search.fits > search.fails && pare_offered_tolerance(search.fits - 1) > size / 10)
        search.fits--;
    return search;
}

static inline int pare_next_offer_step(const pare_offer_search *search)
{
    int half = (search->fits - search->fails) / 2, stride = PARE_OFFERS_PER_DECADE / 2;
    return search->fails + (half < stride ? half : stride);
}

/* The tolerance to try next, or 0 at the end. */
static inline double pare_next_offer(const pare_offer_search *search)
{
    return search->fits - search->fails > 1 ? pare_offered_tolerance(pare_next_offer_step(search)) : 0;
}

static inline void pare_answer_offer(pare_offer_search *search, bool fits)
{
    *(fits ? &search->fits : &search->fails) = pare_next_offer_step(search);
}

#endif

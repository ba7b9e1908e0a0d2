/*
 * This models the package monitor over AdaptiveLock, with its store buffers, epochs and queue. The
 * object starts on the JVM's monitor, or with RESERVED_AT_ALLOCATION taken over and reserved for
 * thread 1.
 *
 * In KEEPS_RESERVATION, a thread that fails the check of the mode leaves by its token, which may
 * hold a reservation. In HANDS_BACK_BY_TOKEN a hand-back does. In NO_WAKING_IF_HANDED_BACK, the
 * release of a lock that has gone back to the JVM forgets the threads that have queued for it.
 *
 * check ROUNDS=21 RESERVED_AT_ALLOCATION: holds
 * check ROUNDS=21 KEEPS_RESERVATION: breaks exclusion
 * check ROUNDS=21 RESERVED_AT_ALLOCATION HANDS_BACK_BY_TOKEN: breaks exclusion
 * check ROUNDS=11 RESERVED_AT_ALLOCATION NO_WAKING_IF_HANDED_BACK: breaks progress
 */

#ifdef RESERVED_AT_ALLOCATION
#define FIRST_MODE TAKEN_OVER
#define FIRST_WORD (RESERVED | FREE | 1)
#endif
#define TAKEN_OVER_NOW (mode == TAKEN_OVER)
#define HANDED_BACK_NOW (!USES_ALGORITHM)

#include "mode.h"
#include "adaptive.h"

#define HOLDS ((LOAD & (FREE | THREAD)) == me)
#define WORTH_A_TRY (!IS_HELD(LOAD) && !(starving && entering != 0))

#include "sites.h"
#include "background.h"

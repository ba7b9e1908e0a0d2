/*
 * Package monitor over AdaptiveLock, with its store buffers, epochs and queue. The object starts on
 * the JVM's monitor, or with BORN taken over and reserved for thread 1.
 *
 * In NO_WIPING, a thread that fails the check of the mode leaves by its token, which may hold a
 * reservation. In HANDS_BACK_BY_TOKEN a hand-back does. In NO_WAKING_IF_HANDED_BACK, the release of
 * a lock that has gone back to the JVM forgets the threads that have queued for it.
 *
 * check ROUNDS=21 BORN: holds
 * check ROUNDS=21 NO_WIPING: breaks exclusion
 * check ROUNDS=21 BORN HANDS_BACK_BY_TOKEN: breaks exclusion
 * check ROUNDS=11 BORN NO_WAKING_IF_HANDED_BACK: breaks progress
 */

#ifdef BORN
#define FIRST_MODE TAKEN_OVER
#define FIRST_WORD (RESERVED | FREE | 1)
#endif
#define TAKEN_OVER_NOW (mode == TAKEN_OVER)
#define HANDED_BACK_NOW (!IS_ALGORITHMS)

#include "mode.h"
#include "adaptive.h"

#define HOLDS ((LOAD & (FREE | THREAD)) == me)
#define WORTH_A_TRY (!IS_HELD(LOAD) && !(starving && entering != 0))

#include "sites.h"
#include "background.h"

/*
 * This models the package monitor over a correct algorithm. With RESERVED_AT_ALLOCATION, thread 1
 * makes the object taken over and publishes it through a race, which without a fence may overtake
 * the store of the mode.
 *
 * In PINNED_TAKES_OVER, a pinned thread that finds the object taken over leaves the monitor for the
 * algorithm's lock, as other threads do. In NO_POLLING, HandBacks.fromInside queues.
 *
 * check ROUNDS=211: holds
 * check ROUNDS=33 TABLE PINNED: holds
 * check ROUNDS=33 RESERVED_AT_ALLOCATION RESERVES: holds
 * check ROUNDS=11 RESERVED_AT_ALLOCATION RESERVES NO_ALLOCATION_FENCE: breaks exclusion
 * check ROUNDS=11 NO_MODE_CHECK: breaks exclusion
 * check ROUNDS=22 NO_GUARD_AFTER_WAIT: breaks exclusion
 * check ROUNDS=21 NO_TAKING_OVER_AGAIN: breaks exclusion
 * check ROUNDS=11 TABLE NO_COUNT: breaks exclusion
 * check ROUNDS=22 NO_POLLING: breaks progress
 * check ROUNDS=11 PINNED PINNED_TAKES_OVER: breaks pinning
 */

#include "mode.h"
#include "ideal.h"

#ifdef RESERVED_AT_ALLOCATION
#define ALLOCATE allocate()

bool published;

inline allocate() {
  if
  :: me == 1 ->
#ifdef NO_ALLOCATION_FENCE
     published = true;
#endif
     owner = me; mode = TAKEN_OVER; published = true
  :: else -> published
  fi
}
#endif

#include "sites.h"

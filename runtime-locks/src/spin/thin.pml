/*
 * ThinLock: inflation by contention and by a count that overflows. In CONTENDER_INFLATES, a
 * contender inflates without first getting the thin lock. A contender's timed parks, and the
 * wake-ups that shorten them, are taken as part of its busy-wait.
 *
 * check ROUNDS=322: holds
 * check ROUNDS=211 STALLS VIRTUAL=3: holds
 * check ROUNDS=11 CONTENDER_INFLATES: breaks exclusion
 */

#include "machine.h"
#include "parking.h"
#include "fat.h"
#include "flat.h"

inline watch() {
  look(fatQueue, fatHolder == 0)
}

inline inflateAt(levels) {
  d_step { FENCED; fatHolder = me; fatDepth = levels };
  inflate();
  won = true
}

inline acquireContended() {
  do
  :: IS_FAT(LOAD) -> enterFat(); break
#ifdef CONTENDER_INFLATES
  :: !IS_FAT(LOAD) -> inflateAt(1); break
#endif
  :: LOAD == FREE ->
     compareAndSet(FREE, me);
     if
     :: won -> inflateAt(1); break
     :: else
     fi
  od
}

inline lock() {
  tryLock();
  if
  :: won
  :: !won && IS_FAT(LOAD) -> tryEnterFat()
  :: !won && FLAT_DEPTH(LOAD) > 0 -> seen = FLAT_DEPTH(LOAD); inflateAt(seen + 1)
  :: else
  fi;
  if
  :: !won -> acquireContended()
  :: else
  fi
}

inline unlock() {
  if
  :: IS_FAT(LOAD) -> exitFat()
  :: else -> releaseFlat(); won = false
  fi
}

#include "threads.h"

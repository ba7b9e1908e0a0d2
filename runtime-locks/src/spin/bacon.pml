/*
 * BaconLock: the Bacon bit, hand-off in order of arrival, and depth that overflows into the fat
 * lock, here beyond two. Its waiters are given no nap to fall back on.
 * In PLAIN_UNLOCK, a store takes the place of the compare-and-swap that unlocks.
 *
 * check ROUNDS=322: holds
 * check ROUNDS=11 PLAIN_UNLOCK: breaks progress
 */

#define THREAD 3
#define ONE 4
#define BACON_BIT 8

#include "machine.h"
#include "parking.h"

bool partitionHeld;
byte entering, overflowCount;

inline enterPartition() {
  d_step { FENCED && !partitionHeld; partitionHeld = true }
}

inline exitPartition() {
  d_step { FENCED; partitionHeld = false; seen = 0; won = false }
}

inline tryAcquire() {
  if
  :: LOAD == 0 -> compareAndSet(0, me)
  :: (LOAD & (THREAD | ONE)) == me -> d_step { FENCED; word = word + ONE; won = true }
  :: (LOAD & (THREAD | ONE)) == (me | ONE) -> d_step { !partitionHeld; overflowCount++; won = true }
  :: else
  fi
}

inline lock() {
  do
  :: tryAcquire();
     if
     :: won -> break
     :: else -> enterPartition()
     fi;
     seen = LOAD;
     if
     :: seen != 0 -> compareAndSet(seen, seen | BACON_BIT)
     :: else
     fi;
     if
     :: won ->
        join(entering);
        exitPartition();
        if
        :: (LOAD & THREAD) == me
        :: else -> woken[me]; (LOAD & THREAD) == me
        fi;
        d_step { !partitionHeld; leave(entering) };
        break
     :: else -> exitPartition()
     fi
  od;
  /* Nobody barges: a lock that has a queue says so. */
  assert(entering == 0 || (LOAD & BACON_BIT))
}

inline dequeueNextLocker() {
  enterPartition();
  picked[me] = FIRST(entering);
  store(WHOLE, FIRST(entering) | (entering > 3 -> BACON_BIT : 0));
  entering = entering >> 2;
  exitPartition();
  wakePicked()
}

inline unlock() {
  seen = LOAD;
  if
#ifdef PLAIN_UNLOCK
  :: (seen & ~THREAD) == 0 -> store(WHOLE, 0); won = true
#else
  :: (seen & ~THREAD) == 0 -> compareAndSet(seen, 0)
#endif
  :: else
  fi;
  if
  :: won
  :: !won && !(seen & ONE) -> dequeueNextLocker()
  :: d_step { !won && (seen & ONE) && overflowCount > 0 && !partitionHeld; overflowCount-- }
  :: d_step { !won && (seen & ONE) && overflowCount == 0 && FENCED; word = word - ONE }
  fi;
  d_step { seen = 0; won = false }
}

#include "threads.h"

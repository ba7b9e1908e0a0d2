/*
 * BaconLock: the Bacon bit, hand-off to the first in the queue unless that may not run, and depth
 * that overflows into the flags, here beyond two. Its waiters are given no timed park to fall back
 * on. In PLAIN_UNLOCK, a store takes the place of the compare-and-swap that unlocks. In
 * PLAIN_TAKING, one takes the place of the compare-and-swap that takes a lock that has been handed
 * off.
 *
 * check ROUNDS=322: holds
 * check ROUNDS=211 STALLS: holds
 * check ROUNDS=211 STALLS VIRTUAL=2: holds
 * check ROUNDS=111 STALLS PLAIN_TAKING: breaks exclusion
 * check ROUNDS=11 PLAIN_UNLOCK: breaks progress
 * check ROUNDS=21 STALLS ALWAYS_SURE: breaks progress
 * check ROUNDS=111 STALLS WAKES_ONLY_FIRST: breaks progress
 */

#define THREAD 3
#define ONE 4
#define BACON_BIT 8

#include "machine.h"
#include "parking.h"

bool partitionHeld;
byte entering, excess;

inline watch() {
  look(entering, !partitionHeld && (word & THREAD) == 0)
}

inline enterPartition() {
  d_step { FENCED && !partitionHeld; partitionHeld = true }
}

inline exitPartition() {
  d_step { FENCED; partitionHeld = false; seen = 0 }
}

inline tryFast() {
  if
  :: LOAD == 0 -> compareAndSet(0, me)
  :: (LOAD & (THREAD | ONE)) == me -> d_step { FENCED; word = word + ONE; won = true }
  :: else
  fi
}

/* A thread that is not queued is never the first. */
inline tryTakeHandedOff() {
  if
  :: LOAD == BACON_BIT ->
     enterPartition();
     if
     :: entering == 0 || FIRST(entering) == me || MAY_BE_UNSURE(FIRST(entering)) ->
#ifdef PLAIN_TAKING
        store(WHOLE, BACON_BIT | me); won = true
#else
        compareAndSet(BACON_BIT, BACON_BIT | me)
#endif
     :: entering != 0 && FIRST(entering) != me && MAY_BE_SURE(FIRST(entering))
     fi;
     exitPartition()
  :: else
  fi
}

inline suspend() {
  do
  :: rearm();
     tryTakeHandedOff();
     if
     :: won -> break
     :: else -> parkUntimed()
     fi
  od;
  atomic { leave(entering) };
  d_step { !partitionHeld; word = (entering == 0 -> word & ~BACON_BIT : word) }
}

inline acquireContended() {
  do
  :: tryFast();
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
     :: won -> join(entering); exitPartition(); won = false; suspend(); break
     :: else -> exitPartition()
     fi
  od
}

inline lock() {
  tryFast();
  if
  :: won
  :: d_step { !won && (LOAD & THREAD) == me; excess++; won = true }
  :: else -> tryTakeHandedOff()
  fi;
  if
  :: !won -> acquireContended()
  :: else
  fi;
  /* A lock that has a queue says so, or its release would wake nobody. */
  assert(entering == 0 || (LOAD & BACON_BIT))
}

inline handOff() {
  enterPartition();
  atomic { won = (entering != 0); store(WHOLE, (won -> BACON_BIT : 0)) };
  exitPartition();
  if
  :: won -> wakeFirst(entering)
  :: else
  fi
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
  :: !won && !(seen & ONE) -> handOff()
  :: d_step { !won && (seen & ONE) && excess > 0; excess-- }
  :: d_step { !won && (seen & ONE) && excess == 0 && FENCED; word = word - ONE }
  fi;
  d_step { seen = 0; won = false }
}

#include "threads.h"

/*
 * ReservationLock: anonymous, reserved, cancelled, and then a Tasuki lock. Here rcnt is full at two.
 *
 * check ROUNDS=111: holds
 * check ROUNDS=32: holds
 * check ROUNDS=21 NO_REMOTE_BARRIER: breaks exclusion
 * check ROUNDS=21 SAFEPOINT_IN_WINDOW: breaks exclusion
 * check ROUNDS=21 PLAIN_OUTSIDE_C2: breaks exclusion
 */

#define BASE 32
#define FREE BASE
#define LOCALS byte stopped

#include "machine.h"
#include "handshake.h"
#include "parking.h"
#include "fat.h"
#include "flat.h"
#include "tasuki.h"

bool cancelled;

inline storeIfReserved(next) {
  checkAndStore(!cancelled && !contention, WHOLE, seen, next)
}

inline tryFast() {
  seen = LOAD;
  if
  :: seen == me || seen == (me | ONE) -> storeIfReserved(seen + ONE)
  :: seen & BASE -> tryLock()
  :: else
  fi;
  seen = 0
}

inline cancel() {
  do
  :: d_step { LOAD & BASE; stopped = 0; seen = 0; won = false };
     break
  :: d_step { !(LOAD & BASE); seen = LOAD };
     d_step { FENCED; cancelled = true };
     if
     :: (seen & THREAD) != 0 && (seen & THREAD) != me && (seen & THREAD) != stopped ->
        d_step { AT_SAFEPOINT(seen & THREAD); stopped = seen & THREAD }
     :: else
     fi;
     compareAndSet(seen, BASE | ((seen & COUNT) == 0 -> 0 : seen - ONE))
  od
}

inline lock() {
  tryFast();
  if
  :: !won && LOAD == 0 -> compareAndSet(0, me | ONE)
  :: else
  fi;
  if
  :: !won -> cancel(); tryLock()
  :: else
  fi;
  if
  :: !won -> tryMonitor()
  :: else
  fi;
  acquireContended()
}

inline unlock() {
  seen = LOAD;
  if
  :: !(seen & BASE) -> storeIfReserved(seen - ONE)
  :: else
  fi;
  do
  :: d_step { won; won = false; seen = 0 }; break
  :: d_step { !won && (LOAD & BASE); seen = 0 }; release(); break
  :: d_step { !won && !(LOAD & BASE); seen = LOAD }; compareAndSet(seen, seen - ONE)
  od
}

#include "threads.h"

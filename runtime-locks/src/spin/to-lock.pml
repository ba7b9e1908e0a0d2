/*
 * TentativeOwnershipLock: the three locality tests, collision notification, thread shift, flag
 * reset and the phase-2 check. Thread 1 was the last holder. Memory must never have tel2 without
 * tel1. Nesting writes nothing, so no thread nests, though each makes the test for it.
 *
 * check ROUNDS=33: holds
 * check ROUNDS=121: holds
 * check ROUNDS=111 STALLS VIRTUAL=3: holds
 * check ROUNDS=22 NO_PHASE_2_CHECK: breaks the word
 * check ROUNDS=11 NO_FENCES: breaks the word
 * check ROUNDS=11 NO_NOTIFICATION: breaks progress
 */

#define TID 3
#define TEL1 4
#define TEL2 8
#define FAIL 16

#define FIRST_WORD 1
#define LEGAL(w) (((w) & (TEL1 | TEL2)) != TEL2)
#define MAX_DEPTH 1
#define LOCALS bool queued

#include "machine.h"
#include "parking.h"

bool parked;
byte inPhase2, entering;

inline watch() {
  look(entering, !(word & TEL2))
}

inline addToPhase2(amount) {
#ifdef NO_FENCES
  inPhase2 = inPhase2 + amount
#else
  d_step { FENCED; inPhase2 = inPhase2 + amount }
#endif
}

inline extendOwnership() {
  store(TEL1, TEL1);
  addToPhase2(1);
  if
  :: (LOAD & TID) == me ->
     store(TEL2, TEL2);
     addToPhase2(-1);
     won = ((LOAD & TID) == me)
  :: else ->
     addToPhase2(-1);
#ifndef NO_NOTIFICATION
     store(FAIL, FAIL);
     FENCED
#endif
  fi
}

inline restoreOwnership() {
  seen = LOAD;
  if
  :: (seen & (TEL1 | TEL2)) == 0 -> compareAndSet(seen, me | TEL1 | TEL2)
  :: (seen & ~TID) == (TEL1 | FAIL) ->
     compareAndSet(seen, me | TEL1 | TEL2);
#ifndef NO_PHASE_2_CHECK
     !won || inPhase2 == 0
#endif
  :: else
  fi;
  seen = 0
}

inline tryAcquire() {
  if
  :: (LOAD & (TID | TEL2)) == me -> extendOwnership()
  :: (LOAD & (TID | TEL2)) == (me | TEL2) -> won = true
  :: else
  fi;
  if
  :: !won -> restoreOwnership()
  :: else
  fi
}

inline lock() {
  do
  :: tryAcquire();
     if
     :: won -> break
     :: !won && !queued -> join(entering); queued = true
     :: else -> park()
     fi;
     /* A woken thread may also try before it asks again. */
     if
     :: woken[me] -> tryAcquire()
     :: true
     fi;
     if
     :: won -> break
     :: else -> rearm(); parked = true
     fi
  od;
  if
  :: d_step { queued && FENCED; leave(entering); queued = (entering != 0) };
     d_step { parked = parked || queued; queued = false }
  :: !queued
  fi
}

inline unlock() {
  seen = LOAD & TID;
  atomic { store(WHOLE, seen); seen = 0 };
  if
  :: parked -> d_step { FENCED; parked = false }; wakeFirst(entering)
  :: else
  fi
}

#include "threads.h"

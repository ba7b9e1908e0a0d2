/*
 * AdaptiveLock on an object that stays taken over. It starts reserved for thread 1, as if reserved
 * at allocation.
 *
 * With SLEEPS, thread 1 sleeps before each acquisition, and a contender that sees it asleep skips
 * the handshake. NO_WAKING_FENCE is then what -XX:+UseSystemMemoryBarrier would do if Handshake
 * ignored it. ONE_REVOCATION denies that a lock is reserved and revoked again, to show that the
 * search gets there. NO_EPOCH_CHECK has the owner trust any reservation in its name, such as one
 * that a token put back.
 *
 * A waiter that has been woken ignores STARVING. So the two checks of whether STARVING keeps a lock
 * for a virtual thread have a watchdog that wakes only the first waiter.
 *
 * check ROUNDS=111: holds
 * check ROUNDS=32: holds
 * check ROUNDS=22 SLEEPS: holds
 * check ROUNDS=111 STALLS=2 VIRTUAL=3: holds
 * check ROUNDS=22 STALLS: holds
 * check ROUNDS=32 STALLS=2 VIRTUAL=2 WAKES_ONLY_FIRST: holds
 * check ROUNDS=111 NO_REMOTE_BARRIER: breaks exclusion
 * check ROUNDS=11 SAFEPOINT_IN_WINDOW: breaks exclusion
 * check ROUNDS=11 PLAIN_OUTSIDE_C2: breaks exclusion
 * check ROUNDS=21 NO_EPOCH_CHECK: breaks exclusion
 * check ROUNDS=11 SLEEPS NO_WAKING_FENCE: breaks exclusion
 * check ROUNDS=111 ONE_REVOCATION: breaks the word
 * check ROUNDS=11 NO_TIMED_PARK: breaks progress
 * check ROUNDS=111 NO_PASSING_ON: breaks progress
 * check ROUNDS=21 STALLS NO_WATCHDOG: breaks progress
 * check ROUNDS=111 STALLS WAKES_ONLY_FIRST: breaks progress
 * check ROUNDS=32 STALLS=2 VIRTUAL=2 WAKES_ONLY_FIRST ALWAYS_SURE: breaks progress
 */

#define FIRST_WORD (RESERVED | FREE | 1)
#define MAX_DEPTH 1
#ifdef ONE_REVOCATION
#define LEGAL(w) (epochsEnded < 2)
#endif
#define TAKEN_OVER_NOW true
#define HANDED_BACK_NOW false

#include "adaptive.h"

inline sleep() {
  store(ASLEEP, ASLEEP);
  FENCED;
  store(ASLEEP, 0);
#ifndef NO_WAKING_FENCE
  FENCED
#endif
}

inline lock() {
#ifdef SLEEPS
  if
  :: me == 1 -> sleep()
  :: else
  fi;
#endif
  tryEnter();
  if
  :: !won -> tryAcquire()
  :: else
  fi;
  if
  :: !won -> acquireContended()
  :: else
  fi
}

inline unlock() {
  exitByToken()
}

#include "threads.h"

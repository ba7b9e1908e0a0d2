/*
 * Modes, Tickets and Acquisitions: an object goes back and forth between the JVM's monitor and the
 * algorithm, which are both taken to be correct locks.
 *
 * In each round a thread does as it likes, nested up to two deep: it enters a site with two
 * copies, enters a site that must claim, or waits with a timeout. Heat is a free choice. The object
 * has fields, or with TABLE an entry in the side table. With BORN, thread 1 makes it taken over and
 * publishes it through a race, which without a fence may overtake the store of the mode.
 *
 * With RESERVES the algorithm has a fast path that does not look at the mode: a thread may reserve
 * the lock as it acquires it, and anybody who acquires it otherwise ends that reservation.
 *
 * This checks exclusion, and that no thread blocks for good. It does not exclude livelock: a
 * scheduler could have one thread hand the object back each time that another has taken it over.
 *
 * check ROUNDS=211: holds
 * check ROUNDS=33: holds
 * check ROUNDS=33 TABLE: holds
 * check ROUNDS=33 BORN RESERVES: holds
 * check ROUNDS=11 BORN RESERVES NO_BIRTH_FENCE: breaks exclusion
 * check ROUNDS=22 RESERVES NO_WIPING: breaks exclusion
 * check ROUNDS=11 NO_MODE_CHECK: breaks exclusion
 * check ROUNDS=22 NO_CLAIM_AFTER_WAIT: breaks exclusion
 * check ROUNDS=22 NO_POLLING: breaks progress
 * check ROUNDS=11 TABLE NO_COUNT: breaks exclusion
 */

#include "rounds.h"

/* PUT_OFF stands for every mode that is not above zero. */
mtype = { PUT_OFF, LEAVING, TAKEN_OVER, JVM, ALGORITHM, NESTED };

mtype mode = PUT_OFF;

#ifdef BORN
bool published;
#else
#define published true
#endif

byte monitor, algorithm, owner, jvmWaiters, holder;

/* The object's share of the counts in TakenEntries. */
byte taken;

#define IS_ALGORITHMS (mode == LEAVING || mode == TAKEN_OVER)

inline monitorEnter() {
  atomic { monitor == 0 || monitor == me; monitor = me; recursions++ }
}

inline monitorExit() {
  atomic { recursions--; monitor = (recursions > 0 -> me : 0) }
}

/* Object.wait, which gives up every level. A poll that would change nothing is not made. */
inline letGoUntil(condition) {
  monitor = 0;
  d_step { monitor == 0 && (condition); monitor = me }
}

/* Sets "ok". */
inline confirm() {
#ifdef TABLE
  ok = (taken == 0 || !IS_ALGORITHMS)
#else
  ok = !IS_ALGORITHMS
#endif
}

inline markTakenOver() {
#if defined(TABLE) && !defined(NO_COUNT)
  taken = taken + !IS_ALGORITHMS;
#endif
  mode = TAKEN_OVER
}

/* Any way to the algorithm's lock but the fast path of a reservation. */
inline acquire() {
  d_step { algorithm == 0; algorithm = me; owner = 0 }
}

inline handBack() {
  do
  :: algorithm == me || !IS_ALGORITHMS -> break
  :: else ->
     mode = LEAVING;
     if
     :: acquire(); mode = PUT_OFF; algorithm = 0;
#if defined(TABLE) && !defined(NO_COUNT)
        taken--
#endif
#ifndef NO_POLLING
     :: algorithm != 0 -> letGoUntil(algorithm == 0 || mode != LEAVING)
#endif
     fi
  od
}

/* Sets "ok" if the algorithm is the lock. */
inline tryTakeOver() {
  monitorEnter();
  if
  :: IS_ALGORITHMS -> ok = true
  :: !IS_ALGORITHMS
  :: !IS_ALGORITHMS && recursions == 1 && jvmWaiters == 0 -> markTakenOver(); ok = true
  fi;
  monitorExit()
}

inline takeOverNow() {
  monitorEnter();
  if
  :: mode == LEAVING -> handBack()
  :: else
  fi;
  markTakenOver();
  monitorExit()
}

/* For a thread that has just got the algorithm's lock. */
inline checkMode() {
  if
#ifndef NO_MODE_CHECK
#ifdef NO_WIPING
  :: mode != TAKEN_OVER -> algorithm = 0
#else
  :: mode != TAKEN_OVER -> d_step { algorithm = 0; owner = 0 }
#endif
#endif
  :: else -> token = ALGORITHM
  fi
}

inline tryEnter() {
  if
  :: algorithm == me -> token = NESTED
#ifdef RESERVES
  :: d_step { algorithm == 0 && owner == me; algorithm = me; token = ALGORITHM }
#endif
  :: true
  fi
}

inline tryAcquire() {
  if
  :: algorithm == me -> token = NESTED
  :: acquire(); checkMode()
#ifdef RESERVES
  :: d_step { algorithm == 0; algorithm = me; owner = me }; checkMode()
#endif
  :: algorithm != 0 && algorithm != me
  fi
}

/* Sets "ok" if the algorithm is the lock. A hand-back of a lock that is losing is a free choice. */
inline review(insisting) {
  if
  :: algorithm != me && (mode == LEAVING || (mode == TAKEN_OVER && !insisting && !cooled)) ->
     d_step { cooled = true };
     monitorEnter(); handBack(); monitorExit()
  :: algorithm == me || mode != LEAVING
  fi;
  if
  :: IS_ALGORITHMS -> ok = true
  :: !IS_ALGORITHMS && insisting -> takeOverNow(); ok = true
  :: !IS_ALGORITHMS && !insisting
  :: !IS_ALGORITHMS && !insisting -> tryTakeOver()
  fi
}

/* Leaves the token zero for "use the JVM's monitor". */
inline followMode(insisting) {
  do
  :: token != 0 -> break
  :: else ->
     review(insisting);
     if
     :: ok -> ok = false
     :: else -> break
     fi;
     tryAcquire();
     if
     :: token == 0 && mode == TAKEN_OVER -> acquire(); checkMode()
     :: else
     fi
  od;
  cooled = false
}

/* A site may go to the JVM's monitor whatever the mode is: it may be resting, or misled by a hint. */
inline enterWithTwoCopies() {
  tryEnter();
  if
  :: followMode(false)
  :: true
  fi;
  if
  :: token == 0 ->
     monitorEnter();
     confirm();
     if
     :: d_step { ok; token = JVM; ok = false }
     :: else -> monitorExit(); followMode(true)
     fi
  :: else
  fi
}

inline enterAndClaim() {
  monitorEnter();
  confirm();
  if
  :: !ok -> handBack()
  :: else
  fi;
  token = JVM
}

/* WaitSets.awaitSignal and reacquire. */
inline waitInOurSet() {
  d_step { algorithm = 0; owner = 0 };
  if
  :: recursions > 0 ->
     letGoUntil(true);
     do
     :: acquire(); break
     :: algorithm != 0 -> letGoUntil(algorithm == 0)
     od;
     if
     :: mode != TAKEN_OVER -> markTakenOver()
     :: else
     fi
  :: else ->
     do
     :: acquire();
        if
        :: mode == TAKEN_OVER -> break
        :: else -> algorithm = 0; takeOverNow()
        fi
     od
  fi
}

/* JvmWaits.await. */
inline waitInJvmsSet() {
  jvmWaiters++;
  letGoUntil(true);
#ifndef NO_CLAIM_AFTER_WAIT
  handBack();
#endif
  jvmWaiters--
}

inline arrive() {
  assert(holder == 0 || holder == me);
  holder = me; ok = false
}

active [THREADS] proctype thread() {
  byte left = MY_ROUNDS, depth, recursions;
  mtype token, tokens[2];
  bool ok, cooled;
#ifdef BORN
  if
  :: me == 1 ->
#ifdef NO_BIRTH_FENCE
     published = true;
#endif
     owner = me; mode = TAKEN_OVER; published = true
  :: else
  fi;
#endif
  published;
  do
  :: d_step { left > 0 && depth < 2; left-- };
     if
     :: true -> enterWithTwoCopies()
     :: true -> enterAndClaim()
     fi;
     atomic { arrive(); tokens[depth] = token; token = 0; depth++ }
  :: d_step { left > 0 && depth > 0; left--; holder = 0 };
     if
     :: algorithm == me -> waitInOurSet()
     :: else -> waitInJvmsSet()
     fi;
     atomic { arrive() }
  :: d_step { depth > 0; depth--; holder = (depth > 0 -> me : 0) };
     if
     :: tokens[depth] == JVM -> monitorExit()
     :: tokens[depth] == ALGORITHM -> algorithm = 0
#ifdef RESERVES
     /* A token from before a wait may put a reservation back. */
     :: tokens[depth] == ALGORITHM -> d_step { algorithm = 0; owner = me }
#endif
     :: else
     fi;
     tokens[depth] = 0
  :: left == 0 && depth == 0 -> break
  od
}

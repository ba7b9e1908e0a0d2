/*
 * Modes, Tickets and Acquisitions: an object goes back and forth between the JVM's monitor and the
 * algorithm, which are both taken to be correct locks.
 *
 * In each round a thread does as it likes, nested up to two deep: it enters a site with two
 * copies, enters a site that must claim, or waits with a timeout. Heat is a free choice. The object
 * has fields, or with TABLE an entry in the side table; AT_ONCE is every algorithm but adaptive.
 *
 * This checks exclusion, and that no thread blocks for good. It does not exclude livelock: a
 * scheduler could have one thread hand the object back each time that another has taken it over.
 * A private fast path, which checks the mode when it reserves, is not modelled.
 *
 * check ROUNDS=211: holds
 * check ROUNDS=33: holds
 * check ROUNDS=33 TABLE: holds
 * check ROUNDS=33 AT_ONCE: holds
 * check ROUNDS=11 NO_MODE_CHECK: breaks exclusion
 * check ROUNDS=22 NO_CLAIM_AFTER_WAIT: breaks exclusion
 * check ROUNDS=22 NO_POLLING: breaks progress
 * check ROUNDS=11 TABLE NO_COUNT: breaks exclusion
 */

#include "rounds.h"

/* UNTOUCHED is mode 0 under AT_ONCE. COLD also stands for TRY_LATER and LEFT_TO_JVM. */
mtype = { UNTOUCHED, COLD, HOT, LEAVING, TAKEN_OVER, JVM, ALGORITHM, NOTHING };

#ifdef AT_ONCE
mtype mode = UNTOUCHED;
#else
mtype mode = HOT;
#endif

byte monitor, algorithm, jvmWaiters, holder;

/* A ticket is good while the count of take-overs has not changed since it was issued. */
bool ticketGood[4];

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
inline confirmJvm() {
  atomic {
    ok = !IS_ALGORITHMS;
    if
    :: mode == UNTOUCHED || mode == COLD -> mode = HOT
    :: mode != UNTOUCHED
    fi
  }
}

inline confirm() {
#ifdef TABLE
  ok = ticketGood[me] || !IS_ALGORITHMS
#else
  confirmJvm()
#endif
}

inline markTakenOver() {
  mode = TAKEN_OVER;
#if defined(TABLE) && !defined(NO_COUNT)
  d_step { ticketGood[1] = false; ticketGood[2] = false; ticketGood[3] = false }
#endif
}

inline handBack() {
  confirmJvm();
  do
  :: ok || algorithm == me || !IS_ALGORITHMS -> break
  :: else ->
     mode = LEAVING;
     if
     :: d_step { algorithm == 0; algorithm = me }; mode = COLD; algorithm = 0
#ifndef NO_POLLING
     :: algorithm != 0 -> letGoUntil(algorithm == 0 || mode != LEAVING)
#endif
     fi
  od;
  ok = false
}

/* Sets "ok" if the algorithm is the lock. */
inline takeOver() {
  if
#ifdef AT_ONCE
  :: d_step { mode == UNTOUCHED; mode = TAKEN_OVER; ok = true }
#endif
  :: mode != UNTOUCHED ->
     monitorEnter();
     if
     :: IS_ALGORITHMS -> ok = true
     :: !IS_ALGORITHMS -> mode = COLD
     :: !IS_ALGORITHMS && recursions == 1 && jvmWaiters == 0 -> markTakenOver(); ok = true
     fi;
     monitorExit()
  fi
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
  :: mode != TAKEN_OVER -> algorithm = 0
#endif
  :: else -> token = ALGORITHM
  fi
}

inline attempt() {
  if
  :: algorithm == me -> token = NOTHING
  :: d_step { algorithm == 0; algorithm = me }; checkMode()
  :: algorithm != 0 && algorithm != me
  fi
}

/* Leaves the token zero for "use the JVM's monitor". */
inline enterAnyhow(insisting) {
  do
  :: token != 0 -> break
  :: else ->
     if
     :: algorithm != me && mode == LEAVING -> monitorEnter(); handBack(); monitorExit()
     :: else
     fi;
     if
     :: algorithm == me || IS_ALGORITHMS
     :: algorithm != me && !IS_ALGORITHMS && insisting -> takeOverNow()
     :: algorithm != me && mode == COLD && !insisting -> break
     :: algorithm != me && !IS_ALGORITHMS && !insisting ->
        takeOver();
        if
        :: ok -> ok = false
        :: else -> break
        fi
     fi;
     attempt();
     if
     :: token == 0 && mode == TAKEN_OVER -> d_step { algorithm == 0; algorithm = me }; checkMode()
     :: else
     fi
  od
}

inline enterWithTwoCopies() {
#ifdef TABLE
  ticketGood[me] = true;
#endif
  if
#ifdef TABLE
  /* No take-over has been counted yet, or there is no entry, or the dice say no. */
  :: !IS_ALGORITHMS
#else
  :: mode == COLD
#endif
  :: true ->
     if
     :: attempt()
     :: true
     fi;
     enterAnyhow(false)
  fi;
  if
  :: token == 0 ->
     monitorEnter();
     confirm();
     if
     :: ok -> token = JVM
     :: else -> monitorExit(); enterAnyhow(true)
     fi
  :: else
  fi
}

inline enterAndClaim() {
#ifdef TABLE
  ticketGood[me] = true;
  ticketGood[me] = ticketGood[me] && !IS_ALGORITHMS;
#endif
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
  algorithm = 0;
  if
  :: recursions > 0 ->
     letGoUntil(true);
     do
     :: d_step { algorithm == 0; algorithm = me }; break
     :: algorithm != 0 -> letGoUntil(algorithm == 0)
     od;
     if
     :: mode != TAKEN_OVER -> markTakenOver()
     :: else
     fi
  :: else ->
     do
     :: d_step { algorithm == 0; algorithm = me };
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
  holder = me; ok = false; ticketGood[me] = false
}

active [THREADS] proctype thread() {
  byte left = MY_ROUNDS, depth, recursions;
  mtype token, tokens[2];
  bool ok;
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
     :: else
     fi;
     tokens[depth] = 0
  :: left == 0 && depth == 0 -> break
  od
}

/*
 * The package monitor: Modes, ModeGuards, SlowPath, TakeOvers, HandBacks, Reacquisition and the
 * ways into wait. An object goes back and forth between the JVM's monitor and the algorithm of the
 * including model, which also supplies the wait sets.
 *
 * Each decision of the policy is a free choice. The object has fields, or with TABLE a record in
 * the side table. With PINNED, the last thread is a virtual thread that a monitor pins. The
 * algorithm's operations set "won", and find it false.
 */

#if defined(RESERVED_AT_ALLOCATION) && defined(TABLE)
#error "Only an object with fields is reserved at allocation."
#endif

byte monitor, holder;

/* The object's counts in JvmWaits, and its share of those in TakenOverHashes. */
byte jvmWaiters, takenOverCount;

#define MODE_LOCALS byte recursions, kept; mtype way; short seen; bool won, mustTakeOver, foundSlower, jvmToo, pinnedHolds

#ifdef PINNED
#define IS_PINNED (me == THREADS)
#else
#define IS_PINNED false
#endif

#if defined(TABLE) && !defined(NO_COUNT)
#define COUNTED 1
#else
#define COUNTED 0
#endif

#ifdef TABLE
#define GUARD_PASSES (takenOverCount == 0 || !USES_ALGORITHM)
#else
#define GUARD_PASSES (!USES_ALGORITHM)
#endif

/* Only the outermost entry and exit are taken to drain the thread's buffer. */
inline monitorEnter() {
  d_step { (monitor == 0 && FENCED) || monitor == me; monitor = me; recursions++ }
}

inline monitorExit() {
  d_step { recursions > 1 || FENCED; recursions--; monitor = (recursions > 0 -> me : 0) }
}

inline markTakenOver() {
  d_step { takenOverCount = takenOverCount + (USES_ALGORITHM -> 0 : COUNTED); mode = TAKEN_OVER }
}

/* The end of HandBacks.attempt, for a thread that has got the algorithm's lock. */
inline finishHandBack() {
  if
  :: d_step { USES_ALGORITHM; won = false };
     monitorEnter();
     d_step { FENCED; mode = ON_JVM; takenOverCount = takenOverCount - COUNTED };
     monitorExit()
  :: d_step { !USES_ALGORITHM; won = false }
  fi;
#ifdef HANDS_BACK_BY_TOKEN
  exitByToken()
#else
  release()
#endif
}

inline acquire() {
  tryAcquire();
  if
  :: !won -> acquireContended()
  :: else
  fi
}

inline fromOutside() {
  BEGIN_HAND_BACK
  acquire();
  finishHandBack()
}

/* A poll that would change nothing is not made. */
inline fromInside() {
  do
  :: HOLDS || !USES_ALGORITHM -> break
  :: else ->
     BEGIN_HAND_BACK
     d_step { FENCED; mode = LEAVING };
#ifdef NO_POLLING
     acquire();
#else
     tryAcquire();
#endif
     if
     :: won -> finishHandBack()
     :: else -> pauseUntil(WORTH_A_TRY || mode != LEAVING)
     fi
  od
}

inline attemptTakeOver() {
  monitorEnter();
  if
  :: !USES_ALGORITHM && recursions == 1 && jvmWaiters == 0 -> markTakenOver()
  :: true
  fi;
  monitorExit()
}

inline forceTakeOver() {
  monitorEnter();
  if
  :: mode == LEAVING -> fromInside()
  :: else
  fi;
  markTakenOver();
  monitorExit()
}

inline acquireAlgorithmLock() {
  tryAcquire();
  if
  :: !won && mode == TAKEN_OVER -> acquireContended()
  :: else
  fi;
  if
  :: !won
#ifdef NO_MODE_CHECK
  :: d_step { won; won = false; way = ALGORITHM }
#else
  :: d_step { won && mode == TAKEN_OVER; won = false; way = ALGORITHM }
  :: d_step { won && mode != TAKEN_OVER; won = false };
#ifdef KEEPS_RESERVATION
     exitByToken()
#else
     release()
#endif
#endif
  fi
}

/*
 * SlowPath.acquireInAnyMode. It leaves "way" zero for the JVM's monitor. A lock can seem slower
 * than the JVM's monitor in any mode, once in each acquisition. Unless it must take the object
 * over, a thread may leave after updateMode, as it does when it samples at a site whose fast path
 * is disabled.
 */
inline acquireInAnyMode() {
  do
  :: if
     :: d_step { mode == LEAVING || (!mustTakeOver && !foundSlower); foundSlower = true }; fromOutside()
     :: mode != LEAVING
     fi;
     if
     :: USES_ALGORITHM
     :: !USES_ALGORITHM && mustTakeOver -> forceTakeOver()
     :: !USES_ALGORITHM && !mustTakeOver -> attemptTakeOver(); if :: USES_ALGORITHM :: break fi
     :: !mustTakeOver -> break
     fi;
     acquireAlgorithmLock();
     if
     :: way != 0 -> break
     :: else
     fi
  od;
  foundSlower = false
}

/*
 * Any site. One with a single copy of its body must enforce its mode guard, and so must a pinned
 * thread. A site with two may go to the JVM's monitor whatever the mode is: its fast path may be
 * disabled, or a hint may be wrong.
 */
inline enter() {
  if
  :: true ->
     if
     :: USES_ALGORITHM && !HOLDS && recursions == 0 -> fromOutside()
     :: true
     fi;
     monitorEnter();
     if
     :: GUARD_PASSES
#ifdef PINNED_TAKES_OVER
     :: !GUARD_PASSES && IS_PINNED -> monitorExit(); mustTakeOver = true
#endif
     :: !GUARD_PASSES -> fromInside()
     fi;
     way = (mustTakeOver -> 0 : JVM)
  :: !IS_PINNED
  fi;
  do
  :: d_step { way != 0; mustTakeOver = false }; break
  :: d_step { way == 0 && HOLDS; way = NESTED }
  :: way == 0 && !HOLDS ->
     tryEnter();
     if
     :: d_step { won; won = false; way = ALGORITHM }
     :: !won -> acquireInAnyMode()
     fi;
     if
     :: way == 0 -> enterAndCheckGuard()
     :: else
     fi
  :: way == 0 && !mustTakeOver -> enterAndCheckGuard()
  od
}

inline enterAndCheckGuard() {
  monitorEnter();
  if
  :: d_step { GUARD_PASSES; way = JVM }
  :: d_step { !GUARD_PASSES; mustTakeOver = true }; monitorExit()
  fi
}

inline exit(how) {
  if
  :: how == JVM -> monitorExit()
  :: how == ALGORITHM -> exitByToken()
  :: else
  fi
}

/* JvmWaits.callCounted. */
inline callCounted(releasing) {
  d_step { FENCED; jvmWaiters++ };
  if
  :: releasing -> release()
  :: else
  fi;
  waitInJvmsSet();
  jvmWaiters--
}

inline reacquire() {
  do
#ifdef NO_TAKING_OVER_AGAIN
  :: d_step { HOLDS; won = false }; break
#else
  :: d_step { HOLDS && mode == TAKEN_OVER; won = false }; break
  :: d_step { HOLDS && mode != TAKEN_OVER; won = false };
     if
     :: jvmToo -> markTakenOver()
     :: else -> release(); forceTakeOver()
     fi
#endif
  :: !HOLDS ->
     tryAcquire();
     if
     :: won
     :: !won && jvmToo -> pauseUntil(WORTH_A_TRY)
     :: !won && !jvmToo -> acquireContended()
     fi
  od
}

/* WaitSets.await. Any thread may wait in the JVM's set, as one does that is virtual or has no heap. */
inline await() {
  if
  :: d_step { HOLDS; kept = token; jvmToo = (recursions > 0) };
     if
     :: !jvmToo -> waitInOurSet()
     :: true -> awaitInstead()
     fi;
     reacquire();
     atomic { token = kept; kept = 0; jvmToo = false }
  :: !HOLDS ->
     callCounted(false);
#ifndef NO_GUARD_AFTER_WAIT
     fromInside()
#endif
  fi
}

inline awaitInstead() {
  BEGIN_AWAIT_INSTEAD
#ifdef RELEASES_OUTSIDE_MONITOR
  jvmWaiters++;
  release();
  monitorEnter();
  waitInJvmsSet();
  jvmWaiters--;
#else
  monitorEnter();
  callCounted(true);
#endif
  monitorExit()
}

/* Part of the step in which a thread begins or resumes the application's code. */
inline arrive() {
  assert(holder == 0 || holder == me);
  pinnedHolds = IS_PINNED && HOLDS;
  assert(!pinnedHolds);
  holder = me
}

/*
 * Package monitor: Modes, Tickets, Acquisitions, HandBacks, Reacquisition and the ways into wait. An
 * object goes back and forth between the JVM's monitor and the algorithm of the including model,
 * which also supplies the wait sets.
 *
 * Heat is a free choice. The object has fields, or with TABLE an entry in the side table. With
 * PINNED, the last thread is a virtual thread that a monitor pins. The algorithm's operations set
 * "won", and find it false.
 */

#if defined(BORN) && defined(TABLE)
#error "Only an object with fields is born taken over."
#endif

byte monitor, holder;

/* The object's counts in JvmWaits, and its share of those in TakenEntries. */
byte jvmWaiters, taken;

#define MODE_LOCALS byte recursions, kept; mtype way; short seen; bool won, insisting, cooled, jvmToo, pinnedHolds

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
#define CONFIRMED (taken == 0 || !IS_ALGORITHMS)
#else
#define CONFIRMED (!IS_ALGORITHMS)
#endif

/* Only the outermost entry and exit are taken to drain the thread's buffer. */
inline monitorEnter() {
  d_step { (monitor == 0 && FENCED) || monitor == me; monitor = me; recursions++ }
}

inline monitorExit() {
  d_step { recursions > 1 || FENCED; recursions--; monitor = (recursions > 0 -> me : 0) }
}

inline markTakenOver() {
  d_step { taken = taken + (IS_ALGORITHMS -> 0 : COUNTED); mode = TAKEN_OVER }
}

/* The end of HandBacks.attempt, for a thread that has got the algorithm's lock. */
inline finishHandBack() {
  if
  :: d_step { IS_ALGORITHMS; won = false };
     monitorEnter();
     d_step { FENCED; mode = PUT_OFF; taken = taken - COUNTED };
     monitorExit()
  :: d_step { !IS_ALGORITHMS; won = false }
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
  :: HOLDS || !IS_ALGORITHMS -> break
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

inline tryTakeOver() {
  monitorEnter();
  if
  :: !IS_ALGORITHMS && recursions == 1 && jvmWaiters == 0 -> markTakenOver()
  :: true
  fi;
  monitorExit()
}

inline takeOverNow() {
  monitorEnter();
  if
  :: mode == LEAVING -> fromInside()
  :: else
  fi;
  markTakenOver();
  monitorExit()
}

inline acquireAlgorithms() {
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
#ifdef NO_WIPING
     exitByToken()
#else
     release()
#endif
#endif
  fi
}

/*
 * Leaves "way" zero for the JVM's monitor. A lock can seem to have cooled in any mode, once in each
 * acquisition. Unless it insists, a thread may leave after the review, as a resting site's sample does.
 */
inline followMode() {
  do
  :: if
     :: d_step { mode == LEAVING || (!insisting && !cooled); cooled = true }; fromOutside()
     :: mode != LEAVING
     fi;
     if
     :: IS_ALGORITHMS
     :: !IS_ALGORITHMS && insisting -> takeOverNow()
     :: !IS_ALGORITHMS && !insisting -> tryTakeOver(); if :: IS_ALGORITHMS :: break fi
     :: !insisting -> break
     fi;
     acquireAlgorithms();
     if
     :: way != 0 -> break
     :: else
     fi
  od;
  cooled = false
}

/*
 * Any site. One with a single copy of its body must claim, and so must a pinned thread. A site with
 * two may go to the JVM's monitor whatever the mode is: it may be resting, or misled by a hint.
 */
inline enter() {
  if
  :: true ->
     if
     :: IS_ALGORITHMS && !HOLDS && recursions == 0 -> fromOutside()
     :: true
     fi;
     monitorEnter();
     if
     :: CONFIRMED
#ifdef PINNED_INSISTS
     :: !CONFIRMED && IS_PINNED -> monitorExit(); insisting = true
#endif
     :: !CONFIRMED -> fromInside()
     fi;
     way = (insisting -> 0 : JVM)
  :: !IS_PINNED
  fi;
  do
  :: d_step { way != 0; insisting = false }; break
  :: d_step { way == 0 && HOLDS; way = NESTED }
  :: way == 0 && !HOLDS ->
     tryEnter();
     if
     :: d_step { won; won = false; way = ALGORITHM }
     :: !won -> followMode()
     fi;
     if
     :: way == 0 -> confirmInMonitor()
     :: else
     fi
  :: way == 0 && !insisting -> confirmInMonitor()
  od
}

inline confirmInMonitor() {
  monitorEnter();
  if
  :: d_step { CONFIRMED; way = JVM }
  :: d_step { !CONFIRMED; insisting = true }; monitorExit()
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
     :: else -> release(); takeOverNow()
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
#ifndef NO_CLAIM_AFTER_WAIT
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

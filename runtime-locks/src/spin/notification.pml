/*
 * WaitSets, JvmWaits and Waiter: wait, notify and notifyAll through both wait sets, while the
 * object changes locks. The algorithm is taken to be correct. With RESERVED_AT_ALLOCATION the
 * object starts taken over.
 *
 * In each of its rounds thread 1 adds an item and calls notify, or adds one for everybody and calls
 * notifyAll. The others wait without a timeout until they can take one, or only pass through the
 * lock. A notification is lost if a thread sleeps for good while there is an item, and the search
 * reports that as a deadlock. Once there is none and nothing can move, every wait ends.
 *
 * With NESTS a thread may hold the lock twice, and so both locks. With LEAVES, one wait may end by a
 * timeout or an interrupt; a thread that gets InterruptedException takes no item. With FAILS, one
 * notification may throw between setting woken and unparking, and its caller then repeats it.
 *
 * The broken variants:
 *   IGNORES_POLLERS           notify stays notify although a poller may use it up
 *   INTERRUPT_WINS            a waiter that was both chosen and interrupted throws
 *   GONE_BEFORE_WAKING        a notifier takes the waiter out of the set before it wakes it
 *   JOINS_AFTER_RELEASE       a waiter joins our set after it has released the lock
 *   RELEASES_OUTSIDE_MONITOR  awaitInstead enters the JVM's monitor after it has released the lock
 *   NO_LOOK_AFTER_PARKED      a waiter does not look at woken after it has set parked
 *   NO_FLAG_FOR_HAND_BACK     a hand-back does not set usesBothWaitSets
 *   NO_FLAG_FOR_WAITING       awaitInstead does not set it
 *
 * check ROUNDS=111 RESERVED_AT_ALLOCATION LEAVES FAILS: holds
 * check ROUNDS=22 NESTS LEAVES FAILS: holds
 * check ROUNDS=111 RESERVED_AT_ALLOCATION IGNORES_POLLERS: breaks progress
 * check ROUNDS=111 RESERVED_AT_ALLOCATION LEAVES INTERRUPT_WINS: breaks progress
 * check ROUNDS=11 RESERVED_AT_ALLOCATION FAILS GONE_BEFORE_WAKING: breaks progress
 * check ROUNDS=11 RESERVED_AT_ALLOCATION JOINS_AFTER_RELEASE: breaks progress
 * check ROUNDS=11 RESERVED_AT_ALLOCATION RELEASES_OUTSIDE_MONITOR: breaks progress
 * check ROUNDS=11 RESERVED_AT_ALLOCATION NO_LOOK_AFTER_PARKED: breaks progress
 * check ROUNDS=11 RESERVED_AT_ALLOCATION NO_FLAG_FOR_HAND_BACK: breaks progress
 * check ROUNDS=11 RESERVED_AT_ALLOCATION NO_FLAG_FOR_WAITING: breaks progress
 */

#ifdef RESERVED_AT_ALLOCATION
#define FIRST_MODE TAKEN_OVER
#endif

#include "mode.h"
#include "ideal.h"

#ifdef NO_FLAG_FOR_HAND_BACK
#define BEGIN_HAND_BACK
#else
#define BEGIN_HAND_BACK usesBothWaitSets = true;
#endif
#ifdef NO_FLAG_FOR_WAITING
#define BEGIN_AWAIT_INSTEAD
#else
#define BEGIN_AWAIT_INSTEAD usesBothWaitSets = true;
#endif

#include "modes.h"

bool usesBothWaitSets, partitionHeld;

/* The JVM's set has a bit for each thread. Ours is a queue of ids, two bits each, the first lowest. */
byte jvmsSet, ourSet, pollers;
bool woken[4], parked[4], permit[4];

byte items, finished;
bool over, hasLeft, hasFailed;

#define BIT(t) (1 << t)
#define WITHOUT(t) ((ourSet & 3) == t -> ourSet >> 2 : (ourSet >> 2 == t -> ourSet & 3 : ourSet))

#ifdef LEAVES
#define MAY_LEAVE (!hasLeft)
#else
#define MAY_LEAVE false
#endif

/* JvmWaits.pause. */
inline pauseUntil(condition) {
  d_step { pollers++; jvmsSet = jvmsSet | BIT(me); monitor = 0 };
  d_step { !(jvmsSet & BIT(me)) || (condition); jvmsSet = jvmsSet & ~BIT(me) };
  d_step { monitor == 0; monitor = me; pollers-- }
}

/* The JVM throws only for a thread that no notification has chosen. */
inline waitInJvmsSet() {
  d_step { jvmsSet = jvmsSet | BIT(me); monitor = 0 };
  if
  :: !(jvmsSet & BIT(me)) || over
  :: d_step { MAY_LEAVE; hasLeft = true; jvmsSet = jvmsSet & ~BIT(me) }
  :: d_step { MAY_LEAVE && (jvmsSet & BIT(me)); hasLeft = true; interrupted = true; jvmsSet = jvmsSet & ~BIT(me) }
  fi;
  d_step { monitor == 0; monitor = me; jvmsSet = jvmsSet & ~BIT(me) }
}

inline join() {
  d_step { !partitionHeld; ourSet = ourSet | (me << (ourSet == 0 -> 0 : 2)) }
}

inline sleep() {
  do
  :: woken[me] -> break
  :: !woken[me] ->
     parked[me] = true;
     if
#ifndef NO_LOOK_AFTER_PARKED
     :: woken[me]
#endif
     :: else ->
        if
        :: d_step { permit[me]; permit[me] = false }
        :: over -> break
        :: d_step { MAY_LEAVE; hasLeft = true }; break
        :: d_step { MAY_LEAVE; hasLeft = true; interrupted = true }; break
        fi
     fi
  od
}

/* A waiter that has gone is as good as out of the set. */
inline waitInOurSet() {
#ifdef JOINS_AFTER_RELEASE
  release();
  join();
#else
  join();
  release();
#endif
  sleep();
  atomic { woken[me] || !partitionHeld; ourSet = WITHOUT(me) }
}

/* The end of awaitSignal. The thread holds the lock again, so no notifier still has its Waiter. */
inline endWait() {
#ifndef INTERRUPT_WINS
  interrupted = interrupted && !woken[me];
#endif
  woken[me] = false; parked[me] = false; permit[me] = false
}

/* Sets "woke" if any thread was waiting, and "thrown" if it fails. */
inline signalOurs() {
  d_step { !partitionHeld; partitionHeld = true };
  do
  :: d_step { (all || !woke) && ourSet != 0; chosen = ourSet & 3 };
#ifdef GONE_BEFORE_WAKING
     ourSet = WITHOUT(chosen);
#endif
     woken[chosen] = true;
     if
     :: parked[chosen] -> permit[chosen] = true
     :: !parked[chosen]
#ifdef FAILS
     :: d_step { !hasFailed; hasFailed = true; thrown = true }; break
#endif
     fi;
     d_step { ourSet = WITHOUT(chosen); chosen = 0; woke = true }
  :: !((all || !woke) && ourSet != 0) -> break
  od;
  atomic { partitionHeld = false; chosen = 0 }
}

/* The JVM may choose any thread in its set. */
inline signalJvms(everybody) {
  if
  :: d_step { everybody || jvmsSet == 0; jvmsSet = 0 }
  :: d_step { !(everybody) && (jvmsSet & BIT(2)); jvmsSet = jvmsSet & ~BIT(2) }
  :: d_step { !(everybody) && (jvmsSet & BIT(3)); jvmsSet = jvmsSet & ~BIT(3) }
  fi
}

inline signal() {
  usesBoth = usesBothWaitSets;
  if
  :: !HOLDS && !usesBoth -> signalJvms(all)
  :: else ->
     signalOurs();
     if
     :: !thrown && (all || !woke) && usesBoth && (!HOLDS || jvmWaiters > 0) ->
        monitorEnter();
#ifdef IGNORES_POLLERS
        signalJvms(all);
#else
        signalJvms((all || pollers > 0));
#endif
        monitorExit()
     :: else
     fi
  fi;
  d_step { usesBoth = false; woke = false }
}

inline produce() {
  if
  :: items++
  :: d_step { items = items + THREADS - 1; all = true }
  fi;
  do
  :: signal();
     if
     :: d_step { thrown; thrown = false }
     :: d_step { !thrown; all = false }; break
     fi
  od
}

inline consume() {
  do
  :: d_step { interrupted || over; interrupted = false }; break
  :: d_step { !interrupted && items > 0; items-- }; break
  :: d_step { !interrupted && !over && items == 0; holder = 0 };
     await();
     atomic { arrive(); endWait() }
  od
}

active [THREADS] proctype thread() {
  byte left = MY_ROUNDS, depth, chosen;
  mtype ways[2];
  bool interrupted, all, usesBoth, woke, thrown;
  MODE_LOCALS;
  LOCALS;
  do
  :: d_step { left > 0; left-- };
     do
     :: enter();
        atomic { arrive(); ways[depth] = way; way = 0; depth++ };
        if
#ifdef NESTS
        :: depth == 1
#endif
        :: break
        fi
     od;
     if
     :: me == 1 -> produce()
     :: me != 1 -> consume()
     :: me != 1
     fi;
     do
     :: d_step { depth > 0; depth--; holder = (depth > 0 -> me : 0) };
        exit(ways[depth]);
        ways[depth] = 0
     :: depth == 0 -> break
     od
  :: d_step { left == 0; finished = finished | BIT(me) }; break
  od
}

active proctype closing() {
end:
  atomic { timeout && items == 0 && (finished & BIT(1)); over = true }
}

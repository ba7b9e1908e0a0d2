/*
 * The package parking. A queue is a byte of thread ids, two bits each, with the first lowest. A
 * section under a partition's monitor is one fenced step.
 *
 * In the code every timed park ends. Here only a waiter's short park does: its first, and its first
 * after each wake-up. So a wake-up that only a long park would make up for counts as lost. The
 * short park is assumed to outlast any store in a buffer.
 *
 * With STALLS, any one queued thread may stop for good, and the others must still finish; STALLS=n
 * spares the threads below n. Only then is there a Watchdog. With VIRTUAL=n the threads from n up
 * are virtual: they make no timed parks, and stall only while they are parked. A platform thread,
 * which a debugger can suspend, also stalls between two parks. In ALWAYS_SURE a lock is kept for
 * the first waiter whether or not that can run.
 */

#define FIRST(q) (q & 3)
#define WITHOUT(q, t) (FIRST(q) == t -> q >> 2 : \
  (FIRST(q >> 2) == t -> FIRST(q) | (q >> 4 << 2) : (q >> 4 == t -> q & 15 : q)))

bool woken[4], shortPark[4];

/* The waiter that each thread has picked under the monitor, and will wake outside it. */
byte picked[4];

#ifdef VIRTUAL
#define IS_VIRTUAL(t) (t >= VIRTUAL)
#else
#define IS_VIRTUAL(t) false
#endif

/* How many of the watchdog's looks a waiter has let pass since it was woken. */
byte silence[4];
#define OVERDUE 2

/* The answers that Waiter.isSureToRun can give. Any woken waiter may be slow enough for a no. */
#if defined(STALLS) && !defined(ALWAYS_SURE)
#define MAY_BE_SURE(t) (!IS_VIRTUAL(t) && silence[t] < OVERDUE)
#define MAY_BE_UNSURE(t) (IS_VIRTUAL(t) || woken[t])
#else
#define MAY_BE_SURE(t) true
#define MAY_BE_UNSURE(t) false
#endif

/* A thread that has stalled counts as finished. */
byte finished;
bool stalled;

#ifdef STALLS
inline mayStall(parking) {
  if
  :: d_step { !stalled && me >= STALLS && (parking || !IS_VIRTUAL(me)); stalled = true; finished++ }; !stalled
  :: true
  fi
}
#define MAY_STALL(parking) mayStall(parking);
#else
#define MAY_STALL(parking)
#endif

inline join(q) {
  d_step { FENCED; q = q | (me << (q == 0 -> 0 : (q < 4 -> 2 : 4))); shortPark[me] = true }
}

/* Part of a step. The Waiter is dropped, so a late wake-up cannot reach the thread's next one. */
inline leave(q) {
  q = WITHOUT(q, me);
  woken[me] = false; shortPark[me] = false; silence[me] = 0;
  picked[1] = (picked[1] == me -> 0 : picked[1]);
  picked[2] = (picked[2] == me -> 0 : picked[2]);
  picked[3] = (picked[3] == me -> 0 : picked[3])
}

inline rearm() {
  d_step { FENCED; shortPark[me] = shortPark[me] || woken[me]; woken[me] = false; silence[me] = 0 };
  MAY_STALL(false)
}

inline parkUntimed() {
  MAY_STALL(true)
  woken[me]
}

inline park() {
  MAY_STALL(true)
  if
  :: woken[me]
#ifndef NO_TIMED_PARK
  :: d_step {
       !woken[me] && shortPark[me] && !IS_VIRTUAL(me) && DRAINED(1) && DRAINED(2) && DRAINED(3);
       shortPark[me] = false
     }
#endif
  fi
}

inline wakePicked() {
  d_step { woken[picked[me]] = (picked[me] != 0); picked[me] = 0 }
}

inline wakeFirst(q) {
  d_step { FENCED; picked[me] = FIRST(q) };
  wakePicked()
}

inline wakeAll(q) {
  d_step { FENCED; woken[FIRST(q)] = true; woken[FIRST(q >> 2)] = true; woken[q >> 4] = true; woken[0] = false }
}

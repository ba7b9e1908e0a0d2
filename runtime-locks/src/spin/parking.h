/*
 * Package parking. A queue is a byte of thread ids, two bits each, with the first lowest. A section
 * under a partition's monitor is one fenced step.
 *
 * In the code every nap ends. Here only a waiter's short nap does: its first, and its first after
 * each wake-up. So a wake-up that only a long nap would make up for counts as lost. The short nap
 * is assumed to outlast any store in a buffer.
 */

#define FIRST(q) (q & 3)
#define WITHOUT(q, t) (FIRST(q) == t -> q >> 2 : \
  (FIRST(q >> 2) == t -> FIRST(q) | (q >> 4 << 2) : (q >> 4 == t -> q & 15 : q)))

bool woken[4], shortNap[4];

/* The waiter that each thread has picked under the monitor, and will wake outside it. */
byte picked[4];

inline join(q) {
  d_step { FENCED; q = q | (me << (q == 0 -> 0 : (q < 4 -> 2 : 4))); shortNap[me] = true }
}

/* Part of a step. The Waiter is dropped, so a late wake-up cannot reach the thread's next one. */
inline leave(q) {
  q = WITHOUT(q, me);
  woken[me] = false; shortNap[me] = false;
  picked[1] = (picked[1] == me -> 0 : picked[1]);
  picked[2] = (picked[2] == me -> 0 : picked[2]);
  picked[3] = (picked[3] == me -> 0 : picked[3])
}

inline rearm() {
  d_step { FENCED; shortNap[me] = shortNap[me] || woken[me]; woken[me] = false }
}

inline park() {
  if
  :: woken[me]
#ifndef NO_NAP
  :: d_step { !woken[me] && shortNap[me] && DRAINED(1) && DRAINED(2) && DRAINED(3); shortNap[me] = false }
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

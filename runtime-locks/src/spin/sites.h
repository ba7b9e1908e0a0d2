/*
 * Drives modes.h. In each round a thread does as it likes, nested up to two deep: it enters a site, or
 * waits with a timeout. Nobody notifies, so a wait set is only a delay.
 *
 * This checks exclusion, and that no thread blocks for good. It does not exclude livelock: a
 * scheduler could have one thread hand the object back each time that another has taken it over.
 */

#define BEGIN_HAND_BACK
#define BEGIN_AWAIT_INSTEAD

#include "modes.h"

/* Object.wait gives up every level. */
inline pauseUntil(condition) {
  d_step { FENCED; monitor = 0 };
  d_step { monitor == 0 && (condition); monitor = me }
}

inline waitInJvmsSet() {
  pauseUntil(true)
}

inline waitInOurSet() {
  release()
}

active [THREADS] proctype thread() {
  byte left = MY_ROUNDS, depth;
  mtype ways[2];
  MODE_LOCALS;
  LOCALS;
#ifdef ALLOCATE
  ALLOCATE;
#endif
  do
  :: d_step { left > 0 && depth < 2; left-- };
     enter();
     atomic { arrive(); ways[depth] = way; way = 0; depth++ }
  :: d_step { left > 0 && depth > 0; left--; holder = 0 };
     await();
     atomic { arrive() }
  :: d_step { depth > 0; depth--; holder = (depth > 0 -> me : 0) };
     exit(ways[depth]);
     ways[depth] = 0
  :: left == 0 && depth == 0 -> break
  od
}

/*
 * AdaptiveLock, Reservations and Owners. The lock starts reserved for thread 1, as after a birth.
 *
 * Streaks, setbacks and reluctance are a free choice of whether to reserve. The starvation timer is
 * a free choice too, and so is whether a lock counts as contended. Standing back is only a delay,
 * and a longer streak is one more compare-and-swap of a shared word. The epoch does not wrap. Nesting
 * writes nothing, and is left out.
 *
 * With SLEEPS, thread 1 sleeps before each acquisition, and a rival that sees it asleep skips the
 * handshake. NO_WAKING_FENCE is then what -XX:+UseSystemMemoryBarrier would do if Owners ignored it.
 * ONE_REVOCATION denies that a lock is reserved and revoked again, to show that the search gets there.
 * NO_EPOCH_CHECK has the owner trust any reservation in its name, such as one that a token put back.
 *
 * check ROUNDS=111: holds
 * check ROUNDS=32: holds
 * check ROUNDS=22 SLEEPS: holds
 * check ROUNDS=111 NO_REMOTE_BARRIER: breaks exclusion
 * check ROUNDS=111 NO_WINDOW_CHECK: breaks exclusion
 * check ROUNDS=21 NO_EPOCH_CHECK: breaks exclusion
 * check ROUNDS=11 SLEEPS NO_WAKING_FENCE: breaks exclusion
 * check ROUNDS=111 ONE_REVOCATION: breaks the word
 * check ROUNDS=11 NO_NAP: breaks progress
 * check ROUNDS=111 NO_PASSING_ON: breaks progress
 */

#define THREAD 3
#define ONE 4
#define EPOCH 60
#define RESERVED 64
#define FREE 128
#define LOCK 255

/* Thread 1's Thread.State. It is no part of the lock, but goes through the same buffer. */
#define ASLEEP 256

#define FIRST_WORD (RESERVED | FREE | 1)
#define MAX_DEPTH 1
#ifdef ONE_REVOCATION
#define LEGAL(w) (clock < 2)
#endif
#define LOCALS byte token, changedAt, before; bool first, sawWanted, refused

#include "machine.h"
#include "parking.h"

bool wanted, starving;
byte entering;

byte epoch, epochChangedAt, clock, seenOutsideAt[4];
bool endingEpoch;

/* The held word has no epoch. The token keeps it. */
inline tryEnter() {
  d_step { inWindow[me] = true; token = LOAD & LOCK };
#ifdef NO_EPOCH_CHECK
  d_step { won = ((token & ~EPOCH) == (RESERVED | FREE | me)); inWindow[me] = won; token = (won -> token : 0) };
#else
  d_step { won = (token == (epoch | RESERVED | FREE | me)); inWindow[me] = won; token = (won -> token : 0) };
#endif
  if
  :: won -> atomic { store(LOCK, RESERVED | me); inWindow[me] = false }
  :: else
  fi
}

inline endEpoch() {
  if
  :: (seen & EPOCH) != epoch
  :: d_step { (seen & EPOCH) == epoch && FENCED && !endingEpoch; endingEpoch = true; epochChangedAt = clock + 1 };
     epoch = epoch + ONE;
     d_step { clock++; endingEpoch = false }
  fi
}

inline awaitOwner(owner) {
  changedAt = epochChangedAt;
  do
  :: d_step { seenOutsideAt[owner] >= changedAt; changedAt = 0 };
     break
  :: d_step { seenOutsideAt[owner] < changedAt && clock >= changedAt; before = clock };
     SEEN_OUTSIDE(owner) || (owner == 1 && (word & ASLEEP));
     d_step { FENCED; seenOutsideAt[owner] = before; before = 0 }
  od
}

#define MINE ((seen & THREAD) == me)

#define REVOKING (!MINE && (seen & RESERVED))

inline tryAcquire(defers) {
  seen = LOAD & LOCK;
  d_step { refused = !(seen & FREE) || (defers && starving); sawWanted = wanted };
  if
  /* Asks the owner to give up: always if the lock is held, and else if it is contended. */
  :: d_step { REVOKING && !sawWanted && FENCED; wanted = true }
  :: refused && !(REVOKING && !sawWanted && !(seen & FREE))
  :: !refused ->
     if
     /* Somebody has answered the request. */
     :: REVOKING && sawWanted && !wanted
     :: REVOKING -> endEpoch(); awaitOwner((seen & THREAD)); token = FREE | me
     :: d_step { !REVOKING; token = FREE | me }
     :: d_step { MINE && !sawWanted; token = epoch | RESERVED | FREE | me }
     fi;
     if
     :: token != 0 -> compareAndSet((word & ASLEEP) | seen, (word & ASLEEP) | (token & ~FREE))
     :: else
     fi
  fi;
  d_step { seen = 0; refused = false; sawWanted = false; token = (won -> token : 0) }
}

inline awaitTurn() {
  do
  :: rearm();
     if
     :: d_step { first; wanted = true; starving = true }
     :: first -> wanted = true
     :: d_step { !first; first = (FIRST(entering) == me) }; wanted = true
     fi;
     tryAcquire(!first);
     if
     :: won -> break
     :: else -> park()
     fi;
     if
     :: woken[me] -> tryAcquire(false)
     :: else
     fi;
     if
     :: won -> break
     :: else
     fi
  od
}

inline dequeue() {
  d_step {
    leave(entering);
    first = false;
    starving = false;
#ifdef NO_PASSING_ON
    wanted = false
#else
    wanted = (entering != 0)
#endif
  }
}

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
  :: !won -> tryAcquire(true)
  :: else
  fi;
  if
  :: !won -> join(entering); awaitTurn(); dequeue()
  :: else
  fi
}

/*
 * tryExit looks at the flags before its store, and release after. A thread that is held up between
 * the two is like one whose store is still in its buffer, which a waiter's naps are taken to outlast.
 */
inline unlock() {
  if
  :: atomic { !wanted && newer[me].mask == 0; store(LOCK, token); token = 0 }
  :: wanted ->
     atomic { store(LOCK, FREE | me); token = 0 };
     if
     :: wanted -> d_step { FENCED; wanted = false }; wakeFirst(entering)
     :: else
     fi
  fi
}

#include "threads.h"

/*
 * AdaptiveLock and Revocation. The including model says by TAKEN_OVER_NOW and HANDED_BACK_NOW what
 * the lock sees of the object's mode.
 *
 * What AdaptiveHints and the policy decide from streaks, revocation counts and back-off is a free
 * choice of whether to reserve. The starvation timer is a free choice too, and so is whether a lock
 * counts as contended. Pausing for contention is only a delay, and a longer streak is one more
 * compare-and-swap of a shared word. The epoch does not wrap. Nesting writes nothing, and is left
 * to the caller.
 */

/* RESERVED is the inverse of AdaptiveWord.SHARED, and EPOCH is its counter. */
#define THREAD 3
#define ONE 4
#define EPOCH 60
#define RESERVED 64
#define FREE 128
#define LOCK 255

/* Thread 1's Thread.State. It is no part of the lock, but goes through the same buffer. */
#define ASLEEP 256

#define IS_HELD(w) (((w) & LOCK) != 0 && !((w) & FREE))
#define LOCALS byte token, changedAt, before; bool first, sawWanted, refused

#include "machine.h"
#include "handshake.h"
#include "parking.h"

bool wanted, starving;
byte entering;

byte epoch, epochChangedAt, epochsEnded, stoppedAt[4];
bool endingEpoch;

inline watch() {
  look(entering, !IS_HELD(word))
}

#ifdef NO_EPOCH_CHECK
#define IN_EPOCH ((token & ~EPOCH) == (RESERVED | FREE | me))
#else
#define IN_EPOCH (token == (epoch | RESERVED | FREE | me))
#endif

/* The word is loaded before the window. The held word has no epoch: the token keeps it. */
inline tryEnter() {
  token = ((LOAD & LOCK & ~EPOCH) == (RESERVED | FREE | me) -> LOAD & LOCK : 0);
  if
  :: token != 0 -> checkAndStore(IN_EPOCH, LOCK, token, RESERVED | me); token = (won -> token : 0)
  :: else
  fi
}

inline endEpoch() {
  if
  :: (seen & EPOCH) != epoch
  :: d_step { (seen & EPOCH) == epoch && FENCED && !endingEpoch; endingEpoch = true; epochChangedAt = epochsEnded + 1 };
     epoch = epoch + ONE;
     d_step { epochsEnded++; endingEpoch = false }
  fi
}

inline awaitOwner(owner) {
  changedAt = epochChangedAt;
  do
  :: d_step { stoppedAt[owner] >= changedAt; changedAt = 0 };
     break
  :: d_step { stoppedAt[owner] < changedAt && epochsEnded >= changedAt; before = epochsEnded };
     AT_SAFEPOINT(owner) || (owner == 1 && (word & ASLEEP));
     d_step { FENCED; stoppedAt[owner] = before; before = 0 }
  od
}

#define MINE ((seen & THREAD) == me)
#define REVOKING (!MINE && (seen & RESERVED))

inline tryOnce(defers) {
  seen = LOAD & LOCK;
  d_step { refused = IS_HELD(seen) || (defers && starving); sawWanted = wanted };
  if
  /* Asks the owner to give up: always if the lock is held, and else if it is contended. */
  :: d_step { REVOKING && !sawWanted && FENCED; wanted = true }
  :: refused && !(REVOKING && !sawWanted && IS_HELD(seen))
  :: !refused ->
     if
     /* Somebody has answered the request. */
     :: REVOKING && sawWanted && !wanted
     :: REVOKING -> endEpoch(); awaitOwner((seen & THREAD)); token = FREE | me
     :: d_step { !REVOKING; token = FREE | me }
     :: d_step { (MINE || seen == 0) && !sawWanted && TAKEN_OVER_NOW; token = epoch | RESERVED | FREE | me }
     fi;
     if
     :: token != 0 -> compareAndSet((word & ASLEEP) | seen, (word & ASLEEP) | (token & ~FREE))
     :: else
     fi
  fi;
  d_step { seen = 0; refused = false; sawWanted = false; token = (won -> token : 0) }
}

inline clearStarvingIfOver() {
  if
  :: !starving || (entering != 0 && MAY_BE_SURE(FIRST(entering)))
  :: d_step { starving && FENCED && (entering == 0 || MAY_BE_UNSURE(FIRST(entering))); starving = false }
  fi
}

inline tryAcquire() {
  clearStarvingIfOver();
  tryOnce(true)
}

inline awaitTurn() {
  do
  :: rearm();
     if
     :: d_step { first && MAY_BE_SURE(me); wanted = true; starving = true }
     :: d_step { first; wanted = true }
     :: d_step { !first && FIRST(entering) == me; first = true }; wanted = true
     :: !first && FIRST(entering) != me -> clearStarvingIfOver(); wanted = true
     fi;
     MAY_STALL(false)
     tryOnce(!first);
     if
     :: won -> break
     :: else -> park()
     fi;
     if
     :: woken[me] -> tryOnce(false)
     :: else
     fi;
     if
     :: won -> break
     :: else
     fi
  od
}

/* A waiter is out of the queue once it has gone, which is before it sets the flags. */
inline acquireContended() {
  join(entering);
  awaitTurn();
  atomic { leave(entering); first = false };
#ifdef NO_PASSING_ON
  d_step { starving = false; wanted = false }
#else
  d_step { starving = false; wanted = (entering != 0) }
#endif
}

inline release() {
  token = (HANDED_BACK_NOW -> 0 : FREE | me);
  atomic { store(LOCK, token); token = 0 };
  if
#ifdef NO_WAKING_IF_HANDED_BACK
  :: wanted && !HANDED_BACK_NOW -> d_step { FENCED; wanted = false }; wakeFirst(entering)
#else
  :: wanted -> d_step { FENCED; wanted = false }; wakeFirst(entering)
#endif
  :: else
  fi
}

/*
 * tryExit looks at the flags before its store, and release after. A thread that is held up between
 * the two is like one whose store is still in its buffer, which a waiter's timed parks are taken to
 * outlast. Where there is a watchdog to make up for it, the thread can be held up for any time.
 */
inline exitByToken() {
  if
#if defined(STALLS) && !defined(NO_WATCHDOG)
  :: !wanted -> atomic { store(LOCK, token); token = 0 }
#else
  :: atomic { !wanted && newer[me].mask == 0; store(LOCK, token); token = 0 }
#endif
  :: wanted -> release()
  fi
}

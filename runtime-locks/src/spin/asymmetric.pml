/*
 * AsymmetricLock: Dekker's protocol for the owner and compare-and-swap for the others, as the flat
 * mode of a Tasuki lock. A half is full at a depth of two.
 *
 * check ROUNDS=211: holds
 * check ROUNDS=33: holds
 * check ROUNDS=21 NO_FENCE: breaks exclusion
 */

/* A half is a depth (2 bits) and a thread id (2). The other half also has SHAPE. */
#define DEPTH 3
#define FULL 2
#define SHAPE 16
#define OWNER 15
#define OTHER (31 << 4)

#define ID(half) (((half) >> 2) & 3)
#define OTHER_IN(w) ((w) >> 4)
#define HOLDING_HALF(w) (OTHER_IN(w) == 0 && ((w) & DEPTH) != 0 -> (w) & OWNER : OTHER_IN(w))

#define IS_FAT(w) (OTHER_IN(w) == SHAPE)
#define FLAT_HOLDER(w) ID(HOLDING_HALF(w))
#define FLAT_DEPTH(w) (FLAT_HOLDER(w) == me -> HOLDING_HALF(w) & DEPTH : 0)

#define LOCALS byte owner, other

#include "machine.h"
#include "parking.h"
#include "fat.h"

inline tryNest(half, where, shift) {
  if
  :: (half & DEPTH) != 0 && (half & DEPTH) != FULL -> store(where, (half + 1) << shift); won = true
  :: else
  fi
}

inline tryAsOwner() {
  store(OWNER, owner + 1);
#ifndef NO_FENCE
  FENCED;
#endif
  if
  :: OTHER_IN(LOAD) == 0 -> won = true
  :: else -> store(OWNER, owner)
  fi
}

inline tryFast() {
  owner = LOAD & OWNER;
  other = OTHER_IN(LOAD);
  if
  :: (other | (owner & DEPTH)) != 0 ->
     if
     :: ID(owner) == me -> tryNest(owner, OWNER, 0)
     :: ID(owner) != me && ID(other) == me -> tryNest(other, OTHER, 4)
     :: else
     fi
  :: else ->
     if
     :: ID(owner) == me -> tryAsOwner()
     :: else -> other = (me * 4 + 1) << (owner == 0 -> 0 : 4); compareAndSet(owner, owner | other)
     fi
  fi;
  d_step { owner = 0; other = 0 }
}

inline releaseFlat() {
  other = OTHER_IN(LOAD);
  if
  :: other == 0 ->
     owner = LOAD & OWNER;
     atomic { store(OWNER, owner - 1); won = ((owner & DEPTH) == 1); owner = 0 }
  :: else ->
     won = ((other & DEPTH) == 1);
     atomic { store(OTHER, (won -> 0 : (other - 1) << 4)); other = 0 }
  fi
}

inline tryInflate() {
  seen = LOAD & OWNER & ~DEPTH;
  atomic { compareAndSet(seen, seen | (SHAPE << 4)); seen = 0 }
}

inline inflate() {
  seen = LOAD;
  if
  :: OTHER_IN(seen) == 0 -> store(WHOLE, (seen & ~DEPTH) | (SHAPE << 4))
  :: else -> store(OTHER, SHAPE << 4)
  fi
}

inline deflate() {
  store(OTHER, 0)
}

#include "tasuki.h"

inline lock() {
  tryFast();
  if
  :: !won -> tryMonitor()
  :: else
  fi;
  acquireContended()
}

inline unlock() {
  release()
}

#include "threads.h"

/* ThinLock's word and its static methods. The count is full at a depth of two. */

#define THREAD 3
#define ONE 4
#define COUNT 12
#define SHAPE 16
#ifndef FREE
#define FREE 0
#endif

#define IS_FAT(w) (((w) & SHAPE) != 0)
#define FLAT_HOLDER(w) ((w) & THREAD)
#define FLAT_DEPTH(w) (FLAT_HOLDER(w) == me -> ((w) & COUNT) / ONE + 1 : 0)

inline tryLock() {
  if
  :: LOAD == FREE -> compareAndSet(FREE, FREE | me)
  :: LOAD == (FREE | me) -> store(WHOLE, FREE | me | ONE); won = true
  :: else
  fi
}

/* Of a flat word. Sets "won" if that freed it. */
inline releaseFlat() {
  d_step { seen = LOAD; won = ((seen & COUNT) == 0) };
  atomic { store(WHOLE, (won -> FREE : seen - ONE)); seen = 0 }
}

inline tryInflate() {
  compareAndSet(FREE, FREE | SHAPE)
}

inline inflate() {
  store(WHOLE, FREE | SHAPE)
}

inline deflate() {
  store(WHOLE, FREE)
}

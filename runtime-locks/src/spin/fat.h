/* FatLock. Its fields are volatile, so its waiters are given no timed park to fall back on. */

byte fatHolder, fatDepth, fatQueue;
bool wakeUpWanted;

inline tryEnterFat() {
  d_step {
    FENCED || fatHolder != 0;
    won = (fatHolder == 0 || fatHolder == me);
    if
    :: won -> fatHolder = me; fatDepth++
    :: else
    fi
  }
}

inline enterFat() {
  tryEnterFat();
  if
  :: won
  :: else ->
     join(fatQueue);
     do
     :: rearm();
        wakeUpWanted = true;
        tryEnterFat();
        if
        :: won -> break
        :: else -> parkUntimed(); tryEnterFat()
        fi;
        if
        :: won -> break
        :: else
        fi
     od;
     atomic { leave(fatQueue); won = (fatQueue != 0) };
     d_step { wakeUpWanted = wakeUpWanted || won; won = true }
  fi
}

inline exitFat() {
  if
  :: d_step { fatDepth > 1; fatDepth-- }
  :: d_step { fatDepth == 1 && FENCED; fatDepth = 0; fatHolder = 0 };
     if
     :: wakeUpWanted -> wakeUpWanted = false; wakeFirst(fatQueue)
     :: else
     fi
  fi
}

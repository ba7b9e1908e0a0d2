package dev.featherlock.agent.internal.profile;

import dev.featherlock.runtime.internal.profile.Profile;
import net.bytebuddy.asm.Advice;
import org.jspecify.annotations.Nullable;

/** The code that Byte Buddy copies into the slow paths of {@code java.util.concurrent.locks}. */
final class LockAdvice {
  private LockAdvice() {}

  /**
   * The advice for a queued synchronizer's {@code acquire}, which it calls once a first try has
   * failed.
   */
  static final class Acquire {
    private Acquire() {}

    /** With a node, the thread is on its way back from a condition's {@code await}. */
    @Advice.OnMethodEnter(suppress = VirtualMachineError.class)
    static @Nullable Object enter(
        @Advice.This Object self,
        @Advice.Argument(0) @Nullable Object node,
        @Advice.Argument(4) boolean timed) {
      return node == null ? Profile.CONCURRENT_LOCKS.begin(self, timed) : null;
    }

    @Advice.OnMethodExit(onThrowable = Throwable.class, suppress = VirtualMachineError.class)
    static void exit(@Advice.Enter @Nullable Object wait, @Advice.Return int result) {
      if (wait != null) {
        Profile.CONCURRENT_LOCKS.end(wait, result > 0);
      }
    }
  }

  /**
   * The advice for a stamped lock's acquiring methods, which return 0 after a timeout and 1 after
   * an interrupt.
   */
  static final class AcquireStamp {
    private AcquireStamp() {}

    @Advice.OnMethodEnter(suppress = VirtualMachineError.class)
    static @Nullable Object enter(@Advice.This Object self, @Advice.Argument(1) boolean timed) {
      return Profile.CONCURRENT_LOCKS.begin(self, timed);
    }

    @Advice.OnMethodExit(onThrowable = Throwable.class, suppress = VirtualMachineError.class)
    static void exit(@Advice.Enter @Nullable Object wait, @Advice.Return long stamp) {
      if (wait != null) {
        Profile.CONCURRENT_LOCKS.end(wait, stamp != 0 && stamp != 1);
      }
    }
  }

  /** The advice for a release. If no thread is queued, it adds only two loads. */
  static final class Release {
    private Release() {}

    @Advice.OnMethodEnter(suppress = VirtualMachineError.class)
    @SuppressWarnings("ReferenceEquality")
    static void enter(
        @Advice.This Object self,
        @Advice.FieldValue("head") @Nullable Object head,
        @Advice.FieldValue("tail") @Nullable Object tail) {
      if (head != tail) {
        Profile.CONCURRENT_LOCKS.releasing(self);
      }
    }
  }
}

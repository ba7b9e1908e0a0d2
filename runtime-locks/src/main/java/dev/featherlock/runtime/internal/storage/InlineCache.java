package dev.featherlock.runtime.internal.storage;

import dev.featherlock.runtime.internal.policy.FastPathPolicy;
import java.lang.ref.WeakReference;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * A site's quick way from its usual operands to their holders. Compiled code holds it as a
 * constant, so it inlines only one of these few lines. Other operands take the slow path.
 */
public abstract class InlineCache {
  /** The domain of every holder that this finds. */
  @Stable public final Domain domain;

  /** The kind of a typical operand. */
  @Stable public final LockedClass usual;

  @Stable public final FastPathPolicy fastPath = new FastPathPolicy();

  private InlineCache(LockedClass usual) {
    this.usual = usual;
    this.domain = usual.domain;
  }

  /** The holder of the operand's lock state, or null if that is not found so quickly. */
  public abstract @Nullable Object recordOf(Object lock);

  /** Whether the operand is of the usual kind, and that is worth knowing. */
  @ForceInline
  public boolean isUsual(Object lock) {
    return usual.describes(lock);
  }

  /** For a site whose operands could be anything, and mostly are of this one's domain. */
  static InlineCache forLikesOf(Object lock, LockedClass lockedClass) {
    if (!lockedClass.hasFields()) {
      return LockedClass.belongsToJdk(lock.getClass())
          ? new Nowhere(lockedClass)
          : new InTable(lockedClass);
    }
    Class<?> head = LockedClass.rootOfDomain(lock.getClass());
    return LockedClass.of(head).isPermanent()
        ? new Below(lockedClass, head)
        : new WeaklyBelow(lockedClass, head);
  }

  /** The operand's static type has the fields. */
  static final class Typed extends InlineCache {
    Typed(LockedClass usual) {
      super(usual);
    }

    @Override
    @ForceInline
    public Object recordOf(Object lock) {
      return lock;
    }
  }

  /** The operand is a class literal. */
  static final class OneObject extends InlineCache {
    @Stable private final Object record;

    OneObject(LockedClass usual, Object record) {
      super(usual);
      this.record = record;
    }

    @Override
    @ForceInline
    public Object recordOf(Object lock) {
      return record;
    }
  }

  /** One subtype check serves a whole hierarchy, whose words are all at one offset. */
  private static final class Below extends InlineCache {
    @Stable private final Class<?> head;

    Below(LockedClass usual, Class<?> head) {
      super(usual);
      this.head = head;
    }

    @Override
    @ForceInline
    public @Nullable Object recordOf(Object lock) {
      return head.isInstance(lock) ? lock : null;
    }
  }

  /** The same for a class that must be free to unload. */
  private static final class WeaklyBelow extends InlineCache {
    @Stable private final WeakReference<Class<?>> head;

    WeaklyBelow(LockedClass usual, Class<?> head) {
      super(usual);
      this.head = new WeakReference<>(head);
    }

    @Override
    @ForceInline
    public @Nullable Object recordOf(Object lock) {
      Class<?> type = head.get();
      return type != null && type.isInstance(lock) ? lock : null;
    }
  }

  /** The operands are mostly the JDK's, and have no holders. */
  private static final class Nowhere extends InlineCache {
    Nowhere(LockedClass usual) {
      super(usual);
    }

    @Override
    @ForceInline
    public @Nullable Object recordOf(Object lock) {
      return null;
    }

    @Override
    @ForceInline
    public boolean isUsual(Object lock) {
      return false;
    }
  }

  /** The operands have no fields. Only objects of the usual kind are in its cache. */
  private static final class InTable extends InlineCache {
    InTable(LockedClass usual) {
      super(usual);
    }

    @Override
    @ForceInline
    public @Nullable Object recordOf(Object lock) {
      return domain.tableRecordsTakenOver == 0 ? null : usual.cachedRecord(lock);
    }
  }
}

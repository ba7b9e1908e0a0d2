package dev.featherlock.runtime.internal.storage;

import dev.featherlock.runtime.internal.policy.FastPathPolicy;
import java.lang.ref.WeakReference;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * A site's quick way to find the lock records of the objects that it usually locks. Compiled code
 * treats the cache as a constant, so it inlines the few lines of only one subclass. Other operands
 * take the slow path.
 */
public abstract class InlineCache {
  /** The domain of every lock record that this cache finds. */
  @Stable public final Domain domain;

  /** The class of a typical operand. */
  @Stable public final LockedClass usual;

  @Stable public final FastPathPolicy fastPath = new FastPathPolicy();

  private InlineCache(LockedClass usual) {
    this.usual = usual;
    this.domain = usual.domain;
  }

  /** Returns the operand's lock record, or null if this cache cannot find it. */
  public abstract @Nullable Object recordOf(Object lock);

  /**
   * Whether the operand is of the {@link #usual} class. It is always false if that is the JDK's.
   */
  @ForceInline
  public boolean isUsual(Object lock) {
    return usual.describes(lock);
  }

  /**
   * Returns a cache for a site whose operands could have any type, but are mostly in the same
   * domain as this object.
   */
  static InlineCache forLikesOf(Object lock, LockedClass lockedClass) {
    if (!lockedClass.hasFields()) {
      return LockedClass.belongsToJdk(lock.getClass())
          ? new Nowhere(lockedClass)
          : new InTable(lockedClass);
    }
    Class<?> root = LockedClass.rootOfDomain(lock.getClass());
    return LockedClass.of(root).isPermanent()
        ? new Below(lockedClass, root)
        : new WeaklyBelow(lockedClass, root);
  }

  /** For a site whose operand's static type has the lock fields. */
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

  /** For a site whose operand is a class literal. */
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

  /** For a whole class hierarchy. Its lock words are at one offset, so one subtype check serves. */
  private static final class Below extends InlineCache {
    @Stable private final Class<?> root;

    Below(LockedClass usual, Class<?> root) {
      super(usual);
      this.root = root;
    }

    @Override
    @ForceInline
    public @Nullable Object recordOf(Object lock) {
      return root.isInstance(lock) ? lock : null;
    }
  }

  /** Like {@link Below}, for a class that must remain free to be unloaded. */
  private static final class WeaklyBelow extends InlineCache {
    @Stable private final WeakReference<Class<?>> root;

    WeaklyBelow(LockedClass usual, Class<?> root) {
      super(usual);
      this.root = new WeakReference<>(root);
    }

    @Override
    @ForceInline
    public @Nullable Object recordOf(Object lock) {
      Class<?> type = root.get();
      return type != null && type.isInstance(lock) ? lock : null;
    }
  }

  /** For a site whose operands are mostly the JDK's objects, which have no lock records. */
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

  /** For operands without lock fields. It finds only records of objects of the usual class. */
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

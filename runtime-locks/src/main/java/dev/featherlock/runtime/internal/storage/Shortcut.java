package dev.featherlock.runtime.internal.storage;

import java.lang.ref.WeakReference;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * A site's quick way from its usual operands to their holders. Compiled code holds it as a
 * constant, so it inlines only one of these few lines. Other operands take the slow path.
 */
public abstract class Shortcut {
  /** The family of every holder that this finds. */
  @Stable public final Family family;

  /** The kind of a typical operand. */
  @Stable public final LockKind usual;

  @Stable public final Rest rest = new Rest();

  private Shortcut(LockKind usual) {
    this.usual = usual;
    this.family = usual.family;
  }

  /** The holder of the operand's lock state, or null if that is not found so quickly. */
  public abstract @Nullable Object holder(Object lock);

  /** Whether the operand is of the usual kind, and that is worth knowing. */
  @ForceInline
  public boolean isUsual(Object lock) {
    return usual.describes(lock);
  }

  /** For a site whose operands could be anything, and mostly are of this one's family. */
  static Shortcut forLikesOf(Object lock, LockKind kind) {
    if (!kind.hasFields()) {
      return LockKind.belongsToJdk(lock.getClass()) ? new Nowhere(kind) : new InTable(kind);
    }
    Class<?> head = LockKind.headOfFamily(lock.getClass());
    return LockKind.of(head).isPermanent() ? new Below(kind, head) : new WeaklyBelow(kind, head);
  }

  /** The operand's static type has the fields. */
  static final class Typed extends Shortcut {
    Typed(LockKind usual) {
      super(usual);
    }

    @Override
    @ForceInline
    public Object holder(Object lock) {
      return lock;
    }
  }

  /** The operand is a class literal. */
  static final class OneObject extends Shortcut {
    @Stable private final Object holder;

    OneObject(LockKind usual, Object holder) {
      super(usual);
      this.holder = holder;
    }

    @Override
    @ForceInline
    public Object holder(Object lock) {
      return holder;
    }
  }

  /** One subtype check serves a whole hierarchy, whose words are all at one offset. */
  private static final class Below extends Shortcut {
    @Stable private final Class<?> head;

    Below(LockKind usual, Class<?> head) {
      super(usual);
      this.head = head;
    }

    @Override
    @ForceInline
    public @Nullable Object holder(Object lock) {
      return head.isInstance(lock) ? lock : null;
    }
  }

  /** The same for a class that must be free to unload. */
  private static final class WeaklyBelow extends Shortcut {
    @Stable private final WeakReference<Class<?>> head;

    WeaklyBelow(LockKind usual, Class<?> head) {
      super(usual);
      this.head = new WeakReference<>(head);
    }

    @Override
    @ForceInline
    public @Nullable Object holder(Object lock) {
      Class<?> type = head.get();
      return type != null && type.isInstance(lock) ? lock : null;
    }
  }

  /** The operands are mostly the JDK's, and have no holders. */
  private static final class Nowhere extends Shortcut {
    Nowhere(LockKind usual) {
      super(usual);
    }

    @Override
    @ForceInline
    public @Nullable Object holder(Object lock) {
      return null;
    }

    @Override
    @ForceInline
    public boolean isUsual(Object lock) {
      return false;
    }
  }

  /** The operands have no fields. Only objects of the usual kind are in its cache. */
  private static final class InTable extends Shortcut {
    InTable(LockKind usual) {
      super(usual);
    }

    @Override
    @ForceInline
    public @Nullable Object holder(Object lock) {
      return family.entriesTakenOver == 0 ? null : usual.recentEntry(lock);
    }
  }
}

package dev.featherlock.runtime.internal.storage;

import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * The lock record, in the side table, of an object that has no injected fields. {@link Domain}
 * describes each field.
 *
 * <p>Rewritten code keeps an object reachable while it holds the lock, so a record is cleared only
 * when nobody holds the lock.
 */
public final class TableRecord extends WeakTable.Node<Object> {
  /** The class of the locked object. */
  @Stable public final LockedClass lockedClass;

  /** For a lock on a {@code Class} object, that class; otherwise null. */
  public final @Nullable LockedClass representedClass;

  long word;
  int flags;
  int mode;
  long lastHolder;

  TableRecord(Object lock, LockedClass lockedClass) {
    super(lock);
    this.lockedClass = lockedClass;
    this.representedClass = lock instanceof Class<?> type ? LockedClass.of(type) : null;
  }
}

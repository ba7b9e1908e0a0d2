package dev.featherlock.runtime.internal.storage;

import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * The lock state of an object that has no injected fields; see {@link Family} for what each is.
 *
 * <p>Rewritten code keeps an object reachable while it holds the lock, so an entry is cleared only
 * when nobody holds it.
 */
public final class Entry extends WeakTable.Node<Object> {
  /** The class of the locked object. */
  @Stable public final LockKind kind;

  /** For a lock on a {@code Class} object, that class; otherwise null. */
  public final @Nullable LockKind lockedClass;

  long word;
  int flags;
  int mode;
  long lastHolder;

  Entry(Object lock, LockKind kind) {
    super(lock);
    this.kind = kind;
    this.lockedClass = lock instanceof Class<?> type ? LockKind.of(type) : null;
  }
}

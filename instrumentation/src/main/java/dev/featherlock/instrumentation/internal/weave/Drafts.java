package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.AddedText;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The classes of one loader that have been rewritten and are not yet defined.
 *
 * <p>The JVM transforms and defines a class on one thread. Several threads may do so for one name
 * at once, and the class of at most one is published. So each thread has its own draft of a name.
 */
final class Drafts {
  private final Map<String, Entry> byName = new HashMap<>();

  private record Entry(long thread, Draft draft, @Nullable AddedText added, @Nullable Entry next) {}

  /** Replaces any draft of this name that is left from a failed attempt of the current thread. */
  synchronized void put(Draft draft, byte[] original) {
    long thread = Threads.currentId();
    String name = draft.outline().name();
    AddedText added = AddedText.find(original, draft.result().classFile());
    byName.put(name, new Entry(thread, draft, added, without(thread, byName.get(name))));
  }

  /**
   * Takes the current thread's draft of a class that is being published.
   *
   * @return null if the class was not made from a draft
   */
  synchronized @Nullable Draft take(Class<?> type, LoadedConstants constants) {
    String name = type.getName().replace('.', '/');
    long thread = Threads.currentId();
    Entry all = byName.get(name);
    for (Entry each = all; each != null; each = each.next) {
      if (each.thread == thread) {
        // Other threads' drafts stay, since this definition can still fail and another succeed.
        Entry rest = without(thread, all);
        Entry unused = rest == null ? byName.remove(name) : byName.put(name, rest);
        return constants.isOriginal(type, each.added) ? null : each.draft;
      }
    }
    return null;
  }

  private static @Nullable Entry without(long thread, @Nullable Entry first) {
    Entry kept = null;
    for (Entry each = first; each != null; each = each.next) {
      if (each.thread != thread) {
        kept = new Entry(each.thread, each.draft, each.added, kept);
      }
    }
    return kept;
  }
}

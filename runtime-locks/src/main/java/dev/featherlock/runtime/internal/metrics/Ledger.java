package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.storage.Entry;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.WeakTable;
import dev.featherlock.runtime.internal.vm.Carriers;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Hands out labels and tallies, up to fixed limits. Both are found by name, so an application that
 * is loaded again goes on with its old counters. Readers never take the ledger's monitor.
 */
final class Ledger {
  /** So many labels go to whoever comes first, {@code other} included. */
  static final int FIRST_LABELS = 200;

  /** Up to so many, a class that has been busy under {@code other} gets one too. */
  static final int BUSY_LABELS = 400;

  /** Up to so many, a class does that a thread has to wait for. */
  static final int MAX_LABELS = 1000;

  /** So many pairs of a place and a label go to whoever comes first. The others are folded. */
  static final int FIRST_TALLIES = 4096;

  /** Up to so many, the pairs that threads wait at or for get their own. */
  static final int MAX_TALLIES = 8192;

  /** The most pairs of a label and a method that has caused waits. */
  static final int MAX_CULPRITS = 500;

  /** The most cells, which take 176 bytes each. */
  static final int MAX_CELLS = 16_384;

  private final WeakTable<Class<?>, LockedClass> instances = new WeakTable<>();
  private final WeakTable<Class<?>, LockedClass> classLocks = new WeakTable<>();
  private final AtomicInteger cellBudget = new AtomicInteger(MAX_CELLS);
  private final AtomicInteger culpritBudget = new AtomicInteger(MAX_CULPRITS);
  private final Map<String, Label> byName = new ConcurrentHashMap<>();
  private final Map<String, Tally> tallies = new ConcurrentHashMap<>();

  /** Copied on write, under the monitor. The store publishes a new label to readers. */
  private volatile Label[] labels = {};

  List<Label> labels() {
    return List.of(labels);
  }

  LockedClass classOf(Object lock) {
    return lock instanceof Class<?> type ? classOf(type, true) : classOf(lock.getClass(), false);
  }

  /** As {@link #classOf}, but null if nothing has been counted for the class yet. */
  @Nullable LockedClass findClassOf(Object lock) {
    return lock instanceof Class<?> type ? classLocks.find(type) : instances.find(lock.getClass());
  }

  /** The label of the object whose lock state is in this holder. */
  Label labelOfHolder(Object holder) {
    if (!(holder instanceof Entry entry)) {
      return classOf(holder).label;
    }
    Shortage.requireHeap();
    // An entry gives up neither its object nor its class, so this goes by the name.
    LockKind lockedClass = entry.lockedClass;
    LockKind kind = lockedClass != null ? lockedClass : entry.kind;
    // The JDK's objects are never taken over, so hand-overs are known.
    return label(LockedClass.nameOf(kind.name, lockedClass != null), true, FIRST_LABELS);
  }

  /** For a wait that is known only by the name of the lock's class. */
  Label labelOfWaitedFor(String className) {
    String name = LockedClass.nameOf(className, false);
    return label(name, name.equals("java.lang.Object"), MAX_LABELS);
  }

  /**
   * Gives a class a label of its own, if there are fewer than so many. Returns whether it has one.
   */
  boolean promote(LockedClass type, int limit) {
    if (type.label.isOther) {
      Label own = label(type.name, type.watches != null, limit);
      if (!own.isOther) {
        own.latestClass = type.type;
        type.label = own;
      }
    }
    return !type.label.isOther;
  }

  private LockedClass classOf(Class<?> type, boolean classLock) {
    WeakTable<Class<?>, LockedClass> table = classLock ? classLocks : instances;
    LockedClass known = table.find(type);
    if (known != null) {
      return known;
    }
    Shortage.requireHeap();
    Label label =
        label(
            LockedClass.nameOf(type.getName(), classLock),
            !LockedClass.isJdkObject(type, classLock),
            FIRST_LABELS);
    label.latestClass = new WeakReference<>(type);
    Carriers.pin();
    try {
      return table.putIfAbsent(type, new LockedClass(type, classLock, label));
    } finally {
      Carriers.unpin();
    }
  }

  private Label label(String name, boolean handoversKnown, int limit) {
    Label known = byName.get(name);
    known = known == null && labels.length >= limit ? byName.get(ClassCounts.OTHER) : known;
    if (known != null) {
      return known;
    }
    Carriers.pin();
    try {
      return newLabel(name, handoversKnown, limit);
    } finally {
      Carriers.unpin();
    }
  }

  private synchronized Label newLabel(String name, boolean handoversKnown, int limit) {
    Label known = byName.get(name);
    if (known != null) {
      return known;
    }
    Shortage.requireHeap();
    int own = labels.length - (byName.containsKey(ClassCounts.OTHER) ? 1 : 0);
    if (own >= limit - 1 && !name.equals(ClassCounts.OTHER)) {
      // The JDK's objects may come to be among these.
      return newLabel(ClassCounts.OTHER, false, limit);
    }
    Label made = new Label(name, labels.length, handoversKnown, culpritBudget);
    Label[] grown = Arrays.copyOf(labels, labels.length + 1);
    grown[made.index] = made;
    byName.put(name, made);
    labels = grown;
    return made;
  }

  static Location locationOf(Site site) {
    return new Location(site.className, site.methodName, site.line, site.field);
  }

  /**
   * The tally for a place and a label.
   *
   * @param waitedOn whether a thread has had to wait there, or for it
   */
  Tally tally(Location location, Label label, boolean waitedOn) {
    String key = key(location, label);
    Tally tally = tallies.get(key);
    boolean favoured = waitedOn || label.index >= FIRST_LABELS;
    if (tally != null) {
      return tally;
    }
    Carriers.pin();
    try {
      return newTally(key, location, label, favoured ? MAX_TALLIES : FIRST_TALLIES);
    } finally {
      Carriers.unpin();
    }
  }

  private synchronized Tally newTally(String key, Location location, Label label, int limit) {
    Tally tally = tallies.get(key);
    if (tally == null && tallies.size() >= limit) {
      return newTally(key(Location.OTHER, label), Location.OTHER, label, Integer.MAX_VALUE);
    }
    if (tally == null) {
      tally = new Tally(label, location, new Cells(cellBudget));
      // Listed first: if the map then fails for want of memory, no count goes unread.
      label.newest = tally;
      tallies.put(key, tally);
    }
    return tally;
  }

  /** The tally that has counted a place's locks of the named class, if there is one. */
  @Nullable Tally find(Location location, String labelName) {
    for (String name : List.of(labelName, ClassCounts.OTHER)) {
      Label label = byName.get(name);
      Tally tally = label == null ? null : tallies.get(key(location, label));
      tally = tally != null || label == null ? tally : tallies.get(key(Location.OTHER, label));
      if (tally != null) {
        return tally;
      }
    }
    return null;
  }

  /** Not the record's own hash code, which would link an {@code invokedynamic} inside a lock. */
  private static String key(Location at, Label label) {
    return at.className()
        + ';'
        + at.methodName()
        + ';'
        + at.line()
        + ';'
        + at.field()
        + ';'
        + label.index;
  }
}

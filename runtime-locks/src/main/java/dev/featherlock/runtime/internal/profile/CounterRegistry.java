package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.TableRecord;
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
 * Hands out the counters of each label, and of each place under a label, up to fixed limits. Both
 * are found by name, so an application that is loaded again goes on with its old counters. Readers
 * never take this object's monitor.
 */
final class CounterRegistry {
  /** This many labels, including {@code other}, go to the classes that are seen first. */
  static final int FIRST_LABELS = 200;

  /** Up to this many labels, a class that has been busy under {@code other} gets one too. */
  static final int BUSY_LABELS = 400;

  /** Up to this many labels, a class gets one when a thread has to wait for one of its locks. */
  static final int MAX_LABELS = 1000;

  /** This many pairs of a place and a label get counters as they come. The others share one set. */
  static final int FIRST_SITES = 4096;

  /** Up to this many pairs, one at which threads wait, or which causes waits, gets its own. */
  static final int MAX_SITES = 8192;

  /** The most pairs of a label and a method that has caused waits. */
  static final int MAX_CAUSING_METHODS = 500;

  /** The most cells of {@link StripedCounters}, which take 176 bytes each. */
  static final int MAX_CELLS = 16_384;

  private final WeakTable<Class<?>, ClassProfile> instances = new WeakTable<>();
  private final WeakTable<Class<?>, ClassProfile> classLocks = new WeakTable<>();
  private final AtomicInteger cellBudget = new AtomicInteger(MAX_CELLS);
  private final AtomicInteger methodBudget = new AtomicInteger(MAX_CAUSING_METHODS);
  private final Map<String, LabelCounters> byName = new ConcurrentHashMap<>();
  private final Map<String, SiteCounters> sites = new ConcurrentHashMap<>();

  /** Copied on write, under the monitor. The store publishes a new label to readers. */
  private volatile LabelCounters[] labels = {};

  List<LabelCounters> labels() {
    return List.of(labels);
  }

  ClassProfile classOf(Object lock) {
    return lock instanceof Class<?> type ? classOf(type, true) : classOf(lock.getClass(), false);
  }

  /** Like {@link #classOf}, but returns null if nothing has been counted for the class yet. */
  @Nullable ClassProfile findClassOf(Object lock) {
    return lock instanceof Class<?> type ? classLocks.find(type) : instances.find(lock.getClass());
  }

  /** The label of the object whose lock state is in this record. */
  LabelCounters labelOfRecord(Object record) {
    if (!(record instanceof TableRecord inTable)) {
      return classOf(record).label;
    }
    DroppedEvents.requireHeap();
    // A record in the side table reveals neither its object nor its class, so this goes by the
    // name.
    LockedClass representedClass = inTable.representedClass;
    LockedClass lockedClass = representedClass != null ? representedClass : inTable.lockedClass;
    // The JDK's objects are never taken over, so hand-overs are known.
    return label(
        ClassProfile.nameOf(lockedClass.name, representedClass != null), true, FIRST_LABELS);
  }

  /** Returns the label for a wait that is known only by the name of the lock's class. */
  LabelCounters labelOfWaitedFor(String className) {
    String name = ClassProfile.nameOf(className, false);
    return label(name, name.equals("java.lang.Object"), MAX_LABELS);
  }

  /**
   * Gives a class a label of its own, if there are fewer than {@code limit}. Returns whether it has
   * one.
   */
  boolean promote(ClassProfile type, int limit) {
    if (type.label.isOther) {
      LabelCounters own = label(type.name, type.shadows != null, limit);
      if (!own.isOther) {
        own.latestClass = type.type;
        type.label = own;
      }
    }
    return !type.label.isOther;
  }

  private ClassProfile classOf(Class<?> type, boolean classLock) {
    WeakTable<Class<?>, ClassProfile> table = classLock ? classLocks : instances;
    ClassProfile known = table.find(type);
    if (known != null) {
      return known;
    }
    DroppedEvents.requireHeap();
    LabelCounters label =
        label(
            ClassProfile.nameOf(type.getName(), classLock),
            !ClassProfile.isJdkObject(type, classLock),
            FIRST_LABELS);
    label.latestClass = new WeakReference<>(type);
    Carriers.pin();
    try {
      return table.putIfAbsent(type, new ClassProfile(type, classLock, label));
    } finally {
      Carriers.unpin();
    }
  }

  private LabelCounters label(String name, boolean handoversKnown, int limit) {
    LabelCounters known = byName.get(name);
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

  private synchronized LabelCounters newLabel(String name, boolean handoversKnown, int limit) {
    LabelCounters known = byName.get(name);
    if (known != null) {
      return known;
    }
    DroppedEvents.requireHeap();
    int own = labels.length - (byName.containsKey(ClassCounts.OTHER) ? 1 : 0);
    if (own >= limit - 1 && !name.equals(ClassCounts.OTHER)) {
      // The JDK's objects may come to be among these.
      return newLabel(ClassCounts.OTHER, false, limit);
    }
    LabelCounters made = new LabelCounters(name, labels.length, handoversKnown, methodBudget);
    LabelCounters[] grown = Arrays.copyOf(labels, labels.length + 1);
    grown[made.index] = made;
    byName.put(name, made);
    labels = grown;
    return made;
  }

  static Location locationOf(Site site) {
    return new Location(site.className, site.methodName, site.line, site.field);
  }

  /**
   * The counters for a place and a label.
   *
   * @param waitedOn whether a thread has had to wait there, or for it
   */
  SiteCounters countersOf(Location location, LabelCounters label, boolean waitedOn) {
    String key = key(location, label);
    SiteCounters counters = sites.get(key);
    boolean favoured = waitedOn || label.index >= FIRST_LABELS;
    if (counters != null) {
      return counters;
    }
    Carriers.pin();
    try {
      return newSiteCounters(key, location, label, favoured ? MAX_SITES : FIRST_SITES);
    } finally {
      Carriers.unpin();
    }
  }

  private synchronized SiteCounters newSiteCounters(
      String key, Location location, LabelCounters label, int limit) {
    SiteCounters counters = sites.get(key);
    if (counters == null && sites.size() >= limit) {
      return newSiteCounters(key(Location.OTHER, label), Location.OTHER, label, Integer.MAX_VALUE);
    }
    if (counters == null) {
      counters = new SiteCounters(label, location, new StripedCounters(cellBudget));
      // The counters are listed first, so that if the map then fails for want of memory, no count
      // goes unread.
      label.newest = counters;
      sites.put(key, counters);
    }
    return counters;
  }

  /** The counters that have counted a place's locks of the named class, if there are any. */
  @Nullable SiteCounters find(Location location, String labelName) {
    for (String name : List.of(labelName, ClassCounts.OTHER)) {
      LabelCounters label = byName.get(name);
      SiteCounters counters = label == null ? null : sites.get(key(location, label));
      counters =
          counters != null || label == null ? counters : sites.get(key(Location.OTHER, label));
      if (counters != null) {
        return counters;
      }
    }
    return null;
  }

  /**
   * Returns the key of a pair. The record's own hash code cannot be used, because it would link an
   * {@code invokedynamic} inside a lock.
   */
  private static String key(Location at, LabelCounters label) {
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

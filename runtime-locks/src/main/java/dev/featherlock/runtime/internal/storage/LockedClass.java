package dev.featherlock.runtime.internal.storage;

import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Heap;
import dev.featherlock.runtime.internal.vm.Memory;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.Sampler;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * What the runtime knows of one class of locked objects. It never keeps the class alive.
 *
 * <p>Finding or creating a {@code LockedClass} loads no class and calls no loader, so the JDK's own
 * class loading may do it. Only {@link #mayBeTakenOver} asks whether the class is eligible.
 *
 * <p>Creating one needs heap, and locking must not. So no object is taken over, not even at
 * allocation, until there is a {@code LockedClass} for its class, or for the superclass that
 * declares its lock fields. {@link #nearest} therefore finds the lock state of every object that is
 * taken over.
 */
public final class LockedClass extends WeakTable.Node<Class<?>> {
  private static final WeakTable<Class<?>, LockedClass> BY_CLASS = new WeakTable<>();
  private static final Class<?> BUILT_IN_LOADER =
      ClassLoader.getPlatformClassLoader().getClass().getSuperclass();

  private static final long CLASS_LOADER =
      Memory.UNSAFE.objectFieldOffset(Class.class, "classLoader");

  // Stable fields are constants only once they are non-zero, so these replace booleans.
  private static final byte YES = 1;
  private static final byte NO = 2;

  private static final int RECENT_BITS = 11;
  private static final int SCRAMBLE = 0x9e3779b9;

  /**
   * Stands for any class for which there was no heap to create a {@code LockedClass}. No object of
   * such a class is taken over.
   */
  public static final LockedClass UNKNOWN = new LockedClass(Void.class);

  /** The binary name of the class. */
  public final String name;

  @Stable public final Domain domain;

  /** The side table, which stays empty if the class has injected fields. */
  @Stable public final WeakTable<Object, TableRecord> table = new WeakTable<>();

  @Stable private final byte inFields;
  @Stable private final byte unloadable;
  @Stable private final @Nullable Class<?> permanentType;
  @Stable private byte takenOver;

  /**
   * A cache in front of the table, by {@link ObjectHeader#fingerprint}. It is made before the first
   * record is added, so a thread that sees null has missed none.
   */
  private volatile @Nullable TableRecord @Nullable [] recent;

  private byte classLockTakenOver;
  private byte objectClone;

  private LockedClass(Class<?> type) {
    super(type);
    name = type.getName();
    Class<?> parent = type.getSuperclass();
    LockedClass inherited = parent == null ? null : of(parent);
    Domain fields =
        inherited != null && inherited.hasFields() ? inherited.domain : Domain.ofFieldsIn(type);
    inFields = answer(fields != null);
    domain = fields != null ? fields : Domain.ofTableRecords();
    ClassLoader loader = type.getClassLoader();
    boolean permanent =
        (loader == null || BUILT_IN_LOADER.isInstance(loader)) && name.indexOf('/') < 0;
    unloadable = answer(!permanent);
    permanentType = permanent ? type : null;
  }

  @ForceInline
  public static LockedClass of(Class<?> type) {
    LockedClass lockedClass = BY_CLASS.find(type);
    return lockedClass != null ? lockedClass : create(type);
  }

  /** Like {@link #of}, but returns the {@link #nearest} if there is no heap to create one. */
  @ForceInline
  public static LockedClass ofOrNearest(Class<?> type) {
    LockedClass lockedClass = BY_CLASS.find(type);
    return lockedClass != null ? lockedClass : createIfPossible(type);
  }

  /**
   * Returns the class's own {@code LockedClass} if that exists; or else that of a superclass with
   * the same lock fields; or else {@link #UNKNOWN}. This allocates nothing.
   */
  @ForceInline
  public static LockedClass nearest(Class<?> type) {
    LockedClass lockedClass = BY_CLASS.find(type);
    return lockedClass != null ? lockedClass : inherited(type);
  }

  @DontInline
  private static LockedClass inherited(Class<?> type) {
    Class<?> parent = type.getSuperclass();
    LockedClass lockedClass = parent == null ? UNKNOWN : nearest(parent);
    return lockedClass.hasFields() ? lockedClass : UNKNOWN;
  }

  /** Whether the JDK's own code may lock the class's instances, so that the JVM keeps them all. */
  @ForceInline
  public static boolean belongsToJdk(Class<?> type) {
    return Memory.UNSAFE.getReference(type, CLASS_LOADER) == null
        && type != Object.class
        && type != Class.class;
  }

  /** Returns all instances so far, in an array that also has nulls and must not be changed. */
  public static @Nullable Object[] all() {
    return BY_CLASS.slots();
  }

  /** Returns the class of the object whose lock record this is. */
  @ForceInline
  public static LockedClass ofRecord(Object record) {
    return record instanceof TableRecord inTable ? inTable.lockedClass : nearest(record.getClass());
  }

  @DontInline
  private static LockedClass create(Class<?> type) {
    Carriers.pin();
    try {
      return BY_CLASS.putIfAbsent(type, new LockedClass(type));
    } finally {
      Carriers.unpin();
    }
  }

  @DontInline
  private static LockedClass createIfPossible(Class<?> type) {
    try {
      if (!Heap.wasFullLately()) {
        return create(type);
      }
    } catch (OutOfMemoryError full) {
      Heap.noteFull();
    }
    return nearest(type);
  }

  /** Whether the object is of exactly this class. For most classes that takes one comparison. */
  @ForceInline
  public boolean describes(Object lock) {
    return unloadable == NO ? lock.getClass() == permanentType : refersTo(lock.getClass());
  }

  @ForceInline
  public boolean hasFields() {
    return inFields == YES;
  }

  /**
   * Whether every instance has the JVM's monitor, and always will. Being ineligible does not prove
   * that for a class with lock fields, whose instances may have been taken over at allocation.
   */
  @ForceInline
  public boolean isLeftToJvm() {
    return takenOver == NO && inFields == NO;
  }

  /**
   * Whether the lock of this object may leave the JVM's monitor. The answer is false for an object
   * of any other class.
   */
  public boolean mayBeTakenOver(Object lock) {
    if (!describes(lock)) {
      return false;
    }
    if (takenOver == 0) {
      decide(lock instanceof Class || Settings.eligibility().takesOverInstances(lock.getClass()));
    }
    return lock instanceof Class<?> type
        ? of(type).mayClassLockBeTakenOver(type)
        : takenOver == YES;
  }

  /**
   * Keeps the first answer. Two threads may have been given different answers on eligibility, and
   * the first may have been acted on.
   */
  private synchronized void decide(boolean verdict) {
    if (takenOver == 0) {
      takenOver = answer(verdict);
    }
  }

  private boolean mayClassLockBeTakenOver(Class<?> type) {
    if (classLockTakenOver == 0) {
      classLockTakenOver = answer(Settings.eligibility().takesOverClassLock(type));
    }
    return classLockTakenOver == YES;
  }

  /** The class that declares the lock fields which the given one has. */
  public static Class<?> rootOfDomain(Class<?> type) {
    Class<?> parent = type.getSuperclass();
    return parent != null && of(parent).hasFields() ? rootOfDomain(parent) : type;
  }

  /** Whether the class is never unloaded, so that holding on to it does no harm. */
  boolean isPermanent() {
    return unloadable == NO;
  }

  /** Whether {@code clone()}, looked up from this class, which the caller passes, is Object's. */
  public boolean inheritsObjectClone(Class<?> type) {
    if (objectClone == 0) {
      objectClone = answer(Settings.eligibility().inheritsObjectClone(type));
    }
    return objectClone == YES;
  }

  /** Returns the object's lock record, or null if it has none yet. */
  @ForceInline
  public @Nullable Object findRecord(Object lock) {
    if (hasFields()) {
      return lock;
    }
    TableRecord record = cachedRecord(lock);
    return record != null ? record : findInTable(lock);
  }

  /** Returns the object's record in the side table, if that is in the cache. */
  @ForceInline
  public @Nullable TableRecord cachedRecord(Object lock) {
    @Nullable TableRecord[] cache = recent;
    TableRecord record = cache == null ? null : cache[slotOf(lock)];
    return record != null && record.refersTo(lock) ? record : null;
  }

  private @Nullable TableRecord findInTable(Object lock) {
    @Nullable TableRecord[] cache = recent;
    if (cache == null || ObjectHeader.isUnlockedAndUnhashed(lock)) {
      return null;
    }
    TableRecord record = table.find(lock);
    if (record != null) {
      int slot = slotOf(lock);
      TableRecord present = cache[slot];
      // A live record is seldom replaced, or two threads would contend for the slot's cache line.
      if (present == null || present.refersTo(null) || Sampler.roll()) {
        // Pairs with the dependent loads in cachedRecord.
        Memory.UNSAFE.putReferenceRelease(cache, Memory.referenceAt(slot), record);
      }
    }
    return record;
  }

  @ForceInline
  private static int slotOf(Object lock) {
    return (ObjectHeader.fingerprint(lock) * SCRAMBLE) >>> (Integer.SIZE - RECENT_BITS);
  }

  /** Returns the object's lock record, and creates it if necessary. */
  public Object recordOf(Object lock) {
    Object record = findRecord(lock);
    if (record != null) {
      return record;
    }
    if (recent == null) {
      recent = new TableRecord[1 << RECENT_BITS];
    }
    Carriers.pin();
    try {
      return table.putIfAbsent(lock, new TableRecord(lock, this));
    } finally {
      Carriers.unpin();
    }
  }

  private static byte answer(boolean yes) {
    return yes ? YES : NO;
  }
}

package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.storage.WeakTable;
import java.lang.ref.WeakReference;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/** The instances of one class, or else its {@code Class} object, as the profiler sees them. */
final class ClassProfile extends WeakTable.Node<Class<?>> {
  private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();

  final String name;

  /** The class's label. It changes at most once, from {@code other} to a label of its own. */
  volatile LabelCounters label;

  /** Roughly how often it has been counted under {@code other}. */
  int sharedCounts;

  /** The state of those objects that use the JVM's monitor; null for the JDK's own objects. */
  final @Nullable WeakTable<Object, MonitorShadow> shadows;

  /** Their domain, if these objects have lock fields and no code of the JDK's. */
  @Stable final @Nullable Domain fields;

  /** Whether the JDK's code, which is not measured, may well hold these locks. */
  final boolean sharedWithJdk;

  final WeakReference<Class<?>> type;

  /** Null for the lock of the {@code Class} object. */
  @Stable private final @Nullable LockedClass instances;

  ClassProfile(Class<?> type, boolean classLock, LabelCounters label) {
    super(type);
    this.label = label;
    this.name = nameOf(type.getName(), classLock);
    this.type = new WeakReference<>(type);
    this.instances = classLock ? null : LockedClass.of(type);
    this.shadows = isJdkObject(type, classLock) ? null : new WeakTable<>();
    this.sharedWithJdk = shadows == null || (!classLock && inheritsJdkCode(type));
    this.fields =
        !sharedWithJdk && instances != null && instances.hasFields() ? instances.domain : null;
  }

  /** Whether the given object is one of these. For most classes, one comparison. */
  @ForceInline
  boolean describes(Object lock) {
    LockedClass lockedClass = instances;
    return lockedClass != null
        ? lockedClass.describes(lock)
        : lock instanceof Class<?> type && refersTo(type);
  }

  /** Like {@link #describes}, and quicker where the JIT does not see this object as a constant. */
  @ForceInline
  boolean is(Class<?> type, boolean classLock) {
    return refersTo(type) && (instances == null) == classLock;
  }

  /** The value of the label. A hidden class loses the address that ends its name. */
  static String nameOf(String name, boolean classLock) {
    int address = name.indexOf('/');
    String stable = address < 0 ? name : name.substring(0, address);
    return classLock ? stable.concat(".class") : stable;
  }

  /** Plain objects and arrays have no code that locks them, so they count as the application's. */
  static boolean isJdkObject(Class<?> type, boolean classLock) {
    return isInJdk(type) && (classLock || (type != Object.class && !type.isArray()));
  }

  private static boolean inheritsJdkCode(Class<?> type) {
    Class<?> base = type;
    while (!isInJdk(base) && base.getSuperclass() != null) {
      base = base.getSuperclass();
    }
    return base != Object.class && base != Enum.class && base != Record.class && !base.isArray();
  }

  private static boolean isInJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader == PLATFORM;
  }
}

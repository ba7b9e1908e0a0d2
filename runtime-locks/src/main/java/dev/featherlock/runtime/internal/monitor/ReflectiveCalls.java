package dev.featherlock.runtime.internal.monitor;

import dev.featherlock.runtime.internal.storage.LockedClass;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Objects;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Hidden;
import org.jspecify.annotations.Nullable;

/**
 * Called from {@code Method.invoke} and {@code MethodHandles.Lookup}, to send reflective uses of
 * {@code wait}, {@code notify}, {@code notifyAll}, {@code holdsLock} and {@code clone} to {@link
 * Monitors}.
 */
public final class ReflectiveCalls {
  private ReflectiveCalls() {}

  /**
   * Whether {@link #invoke} should make this call. A bad receiver is left for the JDK to refuse.
   */
  @ForceInline
  public static boolean intercepts(Method method, @Nullable Object receiver) {
    Class<?> owner = method.getDeclaringClass();
    return (owner == Object.class && receiver != null && isMonitorName(method.getName()))
        || (owner == Thread.class && method.getName().equals("holdsLock"));
  }

  @Hidden
  public static @Nullable Object invoke(
      Method method, @Nullable Object receiver, @Nullable Object @Nullable [] arguments)
      throws ReflectiveOperationException {
    MethodType type = MethodType.methodType(method.getReturnType(), method.getParameterTypes());
    @Nullable Object[] all = arguments == null ? new Object[0] : arguments;
    if (!Modifier.isStatic(method.getModifiers())) {
      type = type.insertParameterTypes(0, Object.class);
      @Nullable Object[] withReceiver = new Object[all.length + 1];
      withReceiver[0] = receiver;
      System.arraycopy(all, 0, withReceiver, 1, all.length);
      all = withReceiver;
    }
    return Monitors.class.getMethod(method.getName(), type.parameterArray()).invoke(null, all);
  }

  /** Follows every call that {@link #invoke} did not make. */
  @ForceInline
  public static @Nullable Object returned(
      @Nullable Object result, Method method, @Nullable Object receiver) {
    if (method.getDeclaringClass() == Object.class
        && receiver != null
        && method.getName().equals("clone")) {
      Monitors.cloned(receiver, result, null);
    }
    return result;
  }

  /** Follows {@code findVirtual}. */
  public static MethodHandle foundVirtual(MethodHandle found, Class<?> owner, String name) {
    return foundInstance(found, owner, name, null);
  }

  /** Follows {@code findSpecial}, whose handles take the caller as their receiver. */
  public static MethodHandle foundSpecial(MethodHandle found, Class<?> owner, String name) {
    return foundInstance(found, owner, name, found.type().parameterType(0));
  }

  /** Follows {@code bind}. */
  public static MethodHandle bound(MethodHandle found, Object receiver, String name) {
    if (!isMonitorName(name) && !name.equals("clone")) {
      return found;
    }
    MethodHandle unbound = MethodHandles.dropArguments(found, 0, Object.class);
    MethodHandle ours = foundVirtual(unbound, receiver.getClass(), name);
    return ours == unbound ? found : ours.bindTo(receiver);
  }

  /** Follows {@code findStatic}. */
  public static MethodHandle foundStatic(MethodHandle found, Class<?> owner, String name) {
    MethodHandle ours =
        name.equals("holdsLock") && inheritsHoldsLock(owner) ? ours(name, found.type()) : null;
    return ours == null ? found : ours;
  }

  /** Follows {@code unreflect}. */
  public static MethodHandle unreflected(MethodHandle found, Method method) {
    return Modifier.isStatic(method.getModifiers())
        ? foundStatic(found, method.getDeclaringClass(), method.getName())
        : foundVirtual(found, method.getDeclaringClass(), method.getName());
  }

  /** Follows {@code unreflectSpecial}. */
  public static MethodHandle unreflectedSpecial(MethodHandle found, Method method) {
    return foundSpecial(found, method.getDeclaringClass(), method.getName());
  }

  /** A subclass of Thread may inherit {@code holdsLock}, or hide it. */
  static boolean inheritsHoldsLock(Class<?> owner) {
    try {
      return Thread.class.isAssignableFrom(owner)
          && owner.getMethod("holdsLock", Object.class).getDeclaringClass() == Thread.class;
    } catch (NoSuchMethodException | LinkageError unresolvable) {
      return true;
    }
  }

  /** The monitor's methods are final, so a virtual call and a special one are alike for them. */
  private static MethodHandle foundInstance(
      MethodHandle found, Class<?> owner, String name, @Nullable Class<?> caller) {
    MethodType type = found.type();
    if (name.equals("clone")) {
      return isObjectsClone(owner, type) ? resettingCopies(found, caller) : found;
    }
    MethodHandle ours =
        isMonitorName(name) ? ours(name, type.changeParameterType(0, Object.class)) : null;
    return ours == null ? found : ours.asType(type);
  }

  private static boolean isObjectsClone(Class<?> owner, MethodType type) {
    return type.parameterCount() == 1
        && type.returnType() == Object.class
        && !owner.isArray()
        && LockedClass.of(owner).inheritsObjectClone(owner);
  }

  /**
   * {@code original -> { copy = clone(original); cloned(original, copy, caller); return copy; }}
   */
  private static MethodHandle resettingCopies(MethodHandle clone, @Nullable Class<?> caller) {
    MethodType unary = MethodType.genericMethodType(1);
    MethodHandle cloned =
        ours("cloned", MethodType.methodType(void.class, Object.class, Object.class, Class.class));
    MethodHandle second =
        MethodHandles.dropArguments(MethodHandles.identity(Object.class), 0, Object.class);
    MethodHandle reset =
        MethodHandles.foldArguments(
            second, MethodHandles.insertArguments(Objects.requireNonNull(cloned), 2, caller));
    MethodHandle ofTwo = MethodHandles.filterArguments(reset, 1, clone.asType(unary));
    return MethodHandles.permuteArguments(ofTwo, unary, 0, 0).asType(clone.type());
  }

  private static boolean isMonitorName(String name) {
    return name.equals("wait") || name.equals("notify") || name.equals("notifyAll");
  }

  /**
   * Returns the method of {@link Monitors}, or null for an application's own overload of its name.
   */
  private static @Nullable MethodHandle ours(String name, MethodType type) {
    try {
      return MethodHandles.publicLookup().findStatic(Monitors.class, name, type);
    } catch (ReflectiveOperationException overload) {
      return null;
    }
  }
}

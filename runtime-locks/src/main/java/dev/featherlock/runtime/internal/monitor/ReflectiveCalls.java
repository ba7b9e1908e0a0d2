package dev.featherlock.runtime.internal.monitor;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Hidden;
import org.jspecify.annotations.Nullable;

/**
 * Called from {@code Method.invoke} and {@code MethodHandles.Lookup}, to send reflective uses of
 * {@code wait}, {@code notify}, {@code notifyAll} and {@code holdsLock} to {@link Monitors}.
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

  /** Follows {@code findVirtual} and {@code findSpecial}. Object's methods are final. */
  public static MethodHandle foundInstance(MethodHandle found, String name) {
    MethodType type = found.type();
    MethodHandle ours =
        isMonitorName(name) ? ours(name, type.changeParameterType(0, Object.class)) : null;
    return ours == null ? found : ours.asType(type);
  }

  /** Follows {@code bind}. */
  public static MethodHandle bound(MethodHandle found, Object receiver, String name) {
    MethodHandle ours =
        isMonitorName(name) ? ours(name, found.type().insertParameterTypes(0, Object.class)) : null;
    return ours == null ? found : ours.bindTo(receiver);
  }

  /** Follows {@code findStatic}. A subclass of Thread may inherit {@code holdsLock}, or hide it. */
  public static MethodHandle foundStatic(MethodHandle found, Class<?> owner, String name) {
    return name.equals("holdsLock") && Thread.class.isAssignableFrom(owner)
        ? unreflected(found, MethodHandles.reflectAs(Method.class, found))
        : found;
  }

  /** Follows {@code unreflect} and {@code unreflectSpecial}. */
  public static MethodHandle unreflected(MethodHandle found, Method method) {
    if (!intercepts(method, method)) {
      return found;
    }
    if (!Modifier.isStatic(method.getModifiers())) {
      return foundInstance(found, method.getName());
    }
    MethodHandle ours = ours(method.getName(), found.type());
    return ours == null ? found : ours;
  }

  private static boolean isMonitorName(String name) {
    return name.equals("wait") || name.equals("notify") || name.equals("notifyAll");
  }

  /** Null for an application's own overload of one of these names. */
  private static @Nullable MethodHandle ours(String name, MethodType type) {
    try {
      return MethodHandles.publicLookup().findStatic(Monitors.class, name, type);
    } catch (ReflectiveOperationException overload) {
      return null;
    }
  }
}

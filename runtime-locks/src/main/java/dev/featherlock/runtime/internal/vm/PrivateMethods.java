package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/** Reaches private methods of {@code Thread}. Linking one takes milliseconds and much stack. */
final class PrivateMethods {
  private PrivateMethods() {}

  /** Returns a handle for the method, or null if this JDK has no such method. */
  static @Nullable MethodHandle ofThread(String name, MethodType type, boolean isStatic) {
    try {
      UNSAFE.ensureClassInitialized(MethodHandles.Lookup.class);
      Field field = MethodHandles.Lookup.class.getDeclaredField("IMPL_LOOKUP");
      MethodHandles.Lookup trusted =
          (MethodHandles.Lookup)
              UNSAFE.getReference(UNSAFE.staticFieldBase(field), UNSAFE.staticFieldOffset(field));
      return isStatic
          ? trusted.findStatic(Thread.class, name, type)
          : trusted.findVirtual(Thread.class, name, type);
    } catch (ReflectiveOperationException otherJdk) {
      return null;
    }
  }
}

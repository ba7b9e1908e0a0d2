package dev.featherlock.agent.internal.startup;

import dev.featherlock.runtime.internal.monitor.Monitors;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import java.io.IOException;
import java.lang.reflect.Field;
import jdk.internal.misc.Unsafe;

/**
 * Defines the one class that rewritten code names: an empty subclass of {@link Monitors}, or while
 * measuring of {@code MeasuredMonitors}.
 *
 * <p>It inherits the list of {@link DeferredUnlocks} from an interface that stays uninitialised
 * until a release overflows the stack. C2 compiles no code that follows a use of an uninitialised
 * interface. So a site's handler for that overflow, which is larger than all the rest of the site,
 * costs no inlining budget. The interface has no initialiser, so its first use makes no Java call.
 */
final class Facade {
  private Facade() {}

  /** Called once the runtime is in the boot loader. */
  static Class<?> define(boolean measuring) throws IOException {
    Field list = BootRuntime.defineInBoot(Monitors.FACADE + "Overflow").getDeclaredFields()[0];
    Unsafe unsafe = Unsafe.getUnsafe();
    unsafe.putReference(
        unsafe.staticFieldBase(list), unsafe.staticFieldOffset(list), DeferredUnlocks.NEXT);
    return BootRuntime.defineInBoot(measuring ? Monitors.FACADE + "-measured" : Monitors.FACADE);
  }
}

package dev.featherlock.agent.internal.startup;

import dev.featherlock.runtime.internal.monitor.Monitors;
import dev.featherlock.runtime.internal.parking.Debts;
import java.io.IOException;
import java.lang.reflect.Field;
import jdk.internal.misc.Unsafe;

/**
 * Defines the one class that rewritten code names: an empty subclass of {@link Monitors}.
 *
 * <p>It inherits the records of {@link Debts} from an interface that stays uninitialised until a
 * release overflows the stack. C2 compiles nothing past a use of such an interface, so a site's
 * debt handler, which is larger than all the rest of it, costs no inlining budget. The interface
 * has no initialiser, so its first use makes no Java call.
 */
final class Facade {
  private Facade() {}

  /** Called once the runtime is in the boot loader. */
  static Class<?> define() throws IOException {
    Class<?> debtor = BootRuntime.defineInBoot(Monitors.FACADE + "Debtor");
    Field debts = debtor.getDeclaredFields()[0];
    Unsafe unsafe = Unsafe.getUnsafe();
    unsafe.putReference(unsafe.staticFieldBase(debts), unsafe.staticFieldOffset(debts), Debts.NEXT);
    return BootRuntime.defineInBoot(Monitors.FACADE);
  }
}

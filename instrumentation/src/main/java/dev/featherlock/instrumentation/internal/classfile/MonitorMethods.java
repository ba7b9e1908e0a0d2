package dev.featherlock.instrumentation.internal.classfile;

/** Recognises the methods that touch a monitor, by name and descriptor. */
public final class MonitorMethods {
  private MonitorMethods() {}

  /** These are final in Object, so any instance call that matches is one, whatever its owner. */
  public static boolean isWaitOrNotify(String name, String descriptor) {
    if (name.equals("wait")) {
      return descriptor.equals("()V") || descriptor.equals("(J)V") || descriptor.equals("(JI)V");
    }
    return (name.equals("notify") || name.equals("notifyAll")) && descriptor.equals("()V");
  }

  /** A static call that matches may be Thread's, or some other class's own. */
  public static boolean isHoldsLock(String name, String descriptor) {
    return name.equals("holdsLock") && descriptor.equals("(Ljava/lang/Object;)Z");
  }

  /** Object's {@code clone} copies injected fields with all the rest. */
  public static boolean isClone(String name, String descriptor) {
    return name.equals("clone") && descriptor.equals("()Ljava/lang/Object;");
  }
}

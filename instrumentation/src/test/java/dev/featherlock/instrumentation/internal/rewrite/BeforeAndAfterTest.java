package dev.featherlock.instrumentation.internal.rewrite;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.instrumentation.internal.support.ClassFiles;
import dev.featherlock.instrumentation.internal.support.Weaving;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.util.Textifier;
import org.objectweb.asm.util.TraceMethodVisitor;

/**
 * Shows the bytecode of a synchronized method and a synchronized block, before and after rewriting.
 *
 * <p>The listings leave out packages, stack map frames and debug information. {@code SITE} stands
 * for the site's number, which depends on what was rewritten earlier. Lines that begin with {@code
 * //} are explanations, and are not compared.
 */
class BeforeAndAfterTest {
  static class Counter {
    int value;

    synchronized void add() {
      value++;
    }

    void addUnder(Object lock) {
      synchronized (lock) {
        value++;
      }
    }
  }

  private static final String METHOD_BEFORE =
      """
      synchronized add()V
        ALOAD 0
        DUP
        GETFIELD Counter.value : I
        ICONST_1
        IADD
        PUTFIELD Counter.value : I
        RETURN
      """;

  private static final String METHOD_AFTER =
      """
      add()V
        TRYCATCHBLOCK L0 L1 L2 null
        TRYCATCHBLOCK L3 L4 L5 null
        TRYCATCHBLOCK L4 L6 L7 null
        TRYCATCHBLOCK L5 L8 L7 null
        TRYCATCHBLOCK L9 L10 L11 null
        TRYCATCHBLOCK L12 L13 L13 null
        TRYCATCHBLOCK L13 L14 L15 null
        // Try the fast path. A token of -1 or more means that the algorithm's lock is held.
        ALOAD 0
        SITE
        INVOKESTATIC FeatherlockMonitors.enter (LObject;I)J
        DUP2
        LSTORE 2
        ICONST_M1
        I2L
        LCMP
        IFGE L3
        // Try the slow path.
        ALOAD 0
        SITE
        INVOKESTATIC FeatherlockMonitors.enterSlowly (LObject;I)J
        DUP2
        LSTORE 2
        ICONST_M1
        I2L
        LCMP
        IFGE L3
        // The object is not taken over: enter the JVM's monitor, and check the mode guard.
        ALOAD 0
        MONITORENTER
       L0
        ALOAD 0
        LLOAD 2
        SITE
        INVOKESTATIC FeatherlockMonitors.checkGuard (LObject;JI)Z
       L1
        IFNE L9
        // It has been taken over meanwhile: leave the monitor, and take the algorithm's lock.
        ALOAD 0
        MONITOREXIT
        ALOAD 0
        SITE
        INVOKESTATIC FeatherlockMonitors.enterAfterFailedGuard (LObject;I)J
        LSTORE 2
        // The first copy of the body runs under the algorithm's lock.
       L3
        ALOAD 0
        DUP
        GETFIELD Counter.value : I
        ICONST_1
        IADD
        PUTFIELD Counter.value : I
       L4
        ALOAD 0
        LLOAD 2
        SITE
        INVOKESTATIC FeatherlockMonitors.exit (LObject;JI)Z
        IFNE L6
        ALOAD 0
        LLOAD 2
        INVOKESTATIC FeatherlockMonitors.exitSlowly (LObject;J)V
       L6
        RETURN
        // The first copy has thrown.
       L5
        ALOAD 0
        LLOAD 2
        INVOKESTATIC FeatherlockMonitors.exitSlowly (LObject;J)V
       L8
        ATHROW
        // The second copy of the body runs under the JVM's monitor.
       L9
        ALOAD 0
        DUP
        GETFIELD Counter.value : I
        ICONST_1
        IADD
        PUTFIELD Counter.value : I
       L10
        ALOAD 0
        MONITOREXIT
        RETURN
        // The second copy has thrown.
       L11
        ALOAD 0
        MONITOREXIT
        ATHROW
        // The check of the mode guard has thrown.
       L2
        ALOAD 0
        MONITOREXIT
        ATHROW
        // The release has overflowed the stack: record a deferred unlock, without any call.
       L7
        LLOAD 2
        LCONST_0
        LCMP
        IFLT L16
        GETSTATIC FeatherlockMonitors.DEFERRED_UNLOCKS : [[LObject;
        DUP
        ASTORE 1
        MONITORENTER
       L12
        ATHROW
       L13
        ALOAD 1
        ICONST_0
        DUP2
        AALOAD
        DUP
        ICONST_0
        ALOAD 0
        AASTORE
        ICONST_1
        AALOAD
        AASTORE
       L14
        ALOAD 1
        MONITOREXIT
       L16
        ATHROW
       L15
        ALOAD 1
        MONITOREXIT
        ATHROW
      """;

  private static final String BLOCK_BEFORE =
      """
      addUnder(LObject;)V
        TRYCATCHBLOCK L0 L1 L2 null
        TRYCATCHBLOCK L2 L3 L2 null
        ALOAD 1
        DUP
        ASTORE 2
        MONITORENTER
       L0
        ALOAD 0
        DUP
        GETFIELD Counter.value : I
        ICONST_1
        IADD
        PUTFIELD Counter.value : I
        ALOAD 2
        MONITOREXIT
       L1
        GOTO L4
       L2
        ASTORE 3
        ALOAD 2
        MONITOREXIT
       L3
        ALOAD 3
        ATHROW
       L4
        RETURN
      """;

  private static final String BLOCK_AFTER =
      """
      addUnder(LObject;)V
        TRYCATCHBLOCK L0 L1 L2 null
        TRYCATCHBLOCK L3 L4 L5 null
        TRYCATCHBLOCK L4 L6 L7 null
        TRYCATCHBLOCK L8 L9 L7 null
        TRYCATCHBLOCK L10 L11 L12 null
        TRYCATCHBLOCK L13 L14 L14 null
        TRYCATCHBLOCK L14 L15 L16 null
        ALOAD 1
        DUP
        ASTORE 2
        DUP
        DUP
        ASTORE 7
        IFNULL L17
        POP
        // Try the fast path. A token of -1 or more means that the algorithm's lock is held.
        ALOAD 7
        SITE
        INVOKESTATIC FeatherlockMonitors.enter (LObject;I)J
        DUP2
        LSTORE 5
        ICONST_M1
        I2L
        LCMP
        IFGE L3
        // Try the slow path.
        ALOAD 7
        SITE
        INVOKESTATIC FeatherlockMonitors.enterSlowly (LObject;I)J
        DUP2
        LSTORE 5
        ICONST_M1
        I2L
        LCMP
        IFGE L3
        // The object is not taken over: enter the JVM's monitor, and check the mode guard.
        ALOAD 7
        MONITORENTER
       L0
        ALOAD 7
        LLOAD 5
        SITE
        INVOKESTATIC FeatherlockMonitors.checkGuard (LObject;JI)Z
       L1
        IFNE L10
        // It has been taken over meanwhile: leave the monitor, and take the algorithm's lock.
        ALOAD 7
        MONITOREXIT
        ALOAD 7
        SITE
        INVOKESTATIC FeatherlockMonitors.enterAfterFailedGuard (LObject;I)J
        LSTORE 5
        // The first copy of the body runs under the algorithm's lock.
       L3
        ALOAD 0
        DUP
        GETFIELD Counter.value : I
        ICONST_1
        IADD
        PUTFIELD Counter.value : I
       L4
        ALOAD 7
        LLOAD 5
        SITE
        INVOKESTATIC FeatherlockMonitors.exit (LObject;JI)Z
        IFNE L6
        ALOAD 7
        LLOAD 5
        INVOKESTATIC FeatherlockMonitors.exitSlowly (LObject;J)V
       L6
        GOTO L18
        // The first copy has thrown.
       L5
        ASTORE 3
       L8
        ALOAD 7
        LLOAD 5
        INVOKESTATIC FeatherlockMonitors.exitSlowly (LObject;J)V
       L9
        ALOAD 3
        ATHROW
       L18
        RETURN
        // The second copy of the body runs under the JVM's monitor.
       L10
        ALOAD 0
        DUP
        GETFIELD Counter.value : I
        ICONST_1
        IADD
        PUTFIELD Counter.value : I
       L11
        ALOAD 7
        MONITOREXIT
        GOTO L6
        // The second copy has thrown.
       L12
        ASTORE 3
        ALOAD 7
        MONITOREXIT
        GOTO L9
        // The operand is null: let the JVM throw its usual NullPointerException.
       L17
        DUP
        MONITORENTER
        MONITOREXIT
        ACONST_NULL
        ATHROW
        // The check of the mode guard has thrown.
       L2
        ALOAD 7
        MONITOREXIT
        ATHROW
        // The release has overflowed the stack: record a deferred unlock, without any call.
       L7
        LLOAD 5
        LCONST_0
        LCMP
        IFLT L19
        GETSTATIC FeatherlockMonitors.DEFERRED_UNLOCKS : [[LObject;
        DUP
        ASTORE 4
        MONITORENTER
       L13
        ATHROW
       L14
        ALOAD 4
        ICONST_0
        DUP2
        AALOAD
        DUP
        ICONST_0
        ALOAD 7
        AASTORE
        ICONST_1
        AALOAD
        AASTORE
       L15
        ALOAD 4
        MONITOREXIT
       L19
        ATHROW
       L16
        ALOAD 4
        MONITOREXIT
        ATHROW
      """;

  private final byte[] original = ClassFiles.of(Counter.class);
  private final byte[] rewritten = new Weaving(false).loadValid(original);

  @Test
  void aSynchronizedMethod() {
    assertListing(original, "add", METHOD_BEFORE);
    assertListing(rewritten, "add", METHOD_AFTER);
  }

  @Test
  void aSynchronizedBlock() {
    assertListing(original, "addUnder", BLOCK_BEFORE);
    assertListing(rewritten, "addUnder", BLOCK_AFTER);
  }

  private static void assertListing(byte[] classFile, String method, String expected) {
    assertThat(listing(classFile, method)).isEqualTo(expected.replaceAll("(?m)^ *//.*\n", ""));
  }

  private static String listing(byte[] classFile, String name) {
    ClassNode type = new ClassNode();
    new ClassReader(classFile).accept(type, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    MethodNode method =
        type.methods.stream().filter(each -> each.name.equals(name)).findFirst().orElseThrow();
    Textifier printer = new Textifier();
    method.accept(
        new TraceMethodVisitor(
            printer.visitMethod(method.access, method.name, method.desc, null, null)));
    StringWriter text = new StringWriter();
    printer.print(new PrintWriter(text));
    return text.toString()
        .replaceAll("(?m)^ *(//.*|MAX.*)?\n", "")
        .replaceAll("(?m)^  ", "")
        .replaceAll("java/lang/|dev/featherlock/\\S*\\$", "")
        .replaceAll("[BS]IPUSH \\d+", "SITE");
  }
}

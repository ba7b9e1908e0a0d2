package dev.featherlock.instrumentation.internal.classfile;

import static org.objectweb.asm.Opcodes.ACC_NATIVE;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;

import dev.featherlock.runtime.internal.storage.Domain;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * What a class file has to do with monitors.
 *
 * @param name the internal name
 * @param methods only the methods that are synchronized or native, or whose code has any {@link
 *     MethodOutline#uses}
 * @param declaresThreadInspector whether a method is named {@code getState} or {@code
 *     getStackTrace}
 * @param hasLockFields whether the lock fields have been added already
 */
public record ClassOutline(
    String name,
    @Nullable String superName,
    List<String> interfaces,
    int access,
    int majorVersion,
    List<MethodOutline> methods,
    boolean declaresClone,
    boolean declaresThreadInspector,
    boolean hasLockFields) {

  private static final int MAGIC = 0xCAFEBABE;

  /** The newest that the rewriter can read. */
  private static final int NEWEST_VERSION = Opcodes.V28;

  private static final String GET_STATE = "getState";
  private static final String GET_STACK_TRACE = "getStackTrace";
  private static final int CODE = 'C' << 24 | 'o' << 16 | 'd' << 8 | 'e';

  /**
   * Reads a class file in one pass, without building its methods.
   *
   * @throws IllegalArgumentException if the bytes are not a class file that can be read
   */
  public static ClassOutline read(byte[] classFile) {
    return read(classFile, Set.of());
  }

  /** Reads a class file, and lists the methods with the given signatures whatever they are like. */
  public static ClassOutline read(byte[] classFile, Set<String> alsoListed) {
    try {
      ConstantPool pool = new ConstantPool(classFile);
      if (pool.s4(0) != MAGIC) {
        throw new IllegalArgumentException("not a class file");
      }
      if (pool.u2(6) > NEWEST_VERSION) {
        throw new IllegalArgumentException("Unsupported class file major version " + pool.u2(6));
      }
      return read(pool, classFile, alsoListed);
    } catch (IndexOutOfBoundsException | NegativeArraySizeException | NullPointerException e) {
      throw new IllegalArgumentException("the class file is cut short or damaged", e);
    }
  }

  private static ClassOutline read(ConstantPool pool, byte[] classFile, Set<String> alsoListed) {
    CodeScanner scanner = new CodeScanner(pool);
    int at = pool.end + 8 + 2 * pool.u2(pool.end + 6);
    int fields = pool.u2(at);
    at += 2;
    boolean hasLockFields = false;
    for (; fields > 0; fields--) {
      hasLockFields |=
          pool.textLength(at + 2) == Domain.WORD_FIELD.length()
              && pool.text(at + 2).equals(Domain.WORD_FIELD);
      at = skipAttributes(pool, at + 6, classFile.length);
    }
    List<MethodOutline> methods = new ArrayList<>();
    boolean declaresClone = false;
    boolean declaresThreadInspector = false;
    int count = pool.u2(at);
    at += 2;
    for (; count > 0; count--) {
      int method = at;
      int access = pool.u2(method);
      boolean isStatic = (access & ACC_STATIC) != 0;
      int codeSize = 0;
      int uses = 0;
      int attributes = pool.u2(method + 6);
      for (at += 8; attributes > 0; attributes--) {
        int end = skipAttribute(pool, at, classFile.length);
        if (isCode(pool, at)) {
          codeSize = pool.s4(at + 10);
          int handlers = skip(at + 14, codeSize, end);
          skipAttributes(pool, handlers + 2 + 8 * pool.u2(handlers), end);
          uses = scanner.scan(at + 14, codeSize, isStatic);
        }
        at = end;
      }
      boolean notable = uses != 0 || (access & (ACC_SYNCHRONIZED | ACC_NATIVE)) != 0;
      int nameLength = pool.textLength(method + 2);
      if (nameLength == GET_STATE.length() || nameLength == GET_STACK_TRACE.length()) {
        String name = pool.text(method + 2);
        declaresThreadInspector |=
            (name.equals(GET_STATE) || name.equals(GET_STACK_TRACE))
                && pool.text(method + 4).startsWith("()");
      }
      if (notable || !alsoListed.isEmpty() || nameLength == "clone".length()) {
        String name = pool.text(method + 2);
        String descriptor = pool.text(method + 4);
        declaresClone |= !isStatic && MonitorMethods.isClone(name, descriptor);
        if (notable || alsoListed.contains(name + descriptor)) {
          methods.add(new MethodOutline(name, descriptor, access, codeSize, uses));
        }
      }
    }
    skipAttributes(pool, at, classFile.length);
    return new ClassOutline(
        pool.className(pool.end + 2),
        pool.u2(pool.end + 4) == 0 ? null : pool.className(pool.end + 4),
        interfaces(pool),
        pool.u2(pool.end),
        pool.u2(6),
        methods,
        declaresClone,
        declaresThreadInspector,
        hasLockFields);
  }

  private static List<String> interfaces(ConstantPool pool) {
    String[] names = new String[pool.u2(pool.end + 6)];
    for (int i = 0; i < names.length; i++) {
      names[i] = pool.className(pool.end + 8 + 2 * i);
    }
    return List.of(names);
  }

  /** Compares the name's four bytes at once, since decoding a string for each method adds up. */
  private static boolean isCode(ConstantPool pool, int attribute) {
    int name = pool.item(attribute);
    return pool.u2(name) == 4 && pool.s4(name + 2) == CODE;
  }

  private static int skipAttributes(ConstantPool pool, int count, int limit) {
    int at = count + 2;
    for (int left = pool.u2(count); left > 0; left--) {
      at = skipAttribute(pool, at, limit);
    }
    return at;
  }

  private static int skipAttribute(ConstantPool pool, int at, int limit) {
    return skip(at + 6, pool.s4(at + 2), limit);
  }

  /** ASM allocates whatever length it reads, so lengths are checked before it sees them. */
  private static int skip(int at, int length, int limit) {
    if (length < 0 || length > limit - at) {
      throw new IllegalArgumentException("the class file is cut short or damaged");
    }
    return at + length;
  }

  public boolean is(int accessFlag) {
    return (access & accessFlag) != 0;
  }

  /** Whether any method has any of these {@link MethodOutline#uses}. */
  public boolean uses(int any) {
    for (MethodOutline method : methods) {
      if (method.uses(any)) {
        return true;
      }
    }
    return false;
  }

  /** Whether there is a synchronized method of the given sort. */
  public boolean hasSynchronizedMethod(boolean isStatic) {
    for (MethodOutline method : methods) {
      if (method.isSynchronized() && method.isStatic() == isStatic) {
        return true;
      }
    }
    return false;
  }
}

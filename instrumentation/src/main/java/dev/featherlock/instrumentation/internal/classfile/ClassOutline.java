package dev.featherlock.instrumentation.internal.classfile;

import static org.objectweb.asm.Opcodes.ACC_NATIVE;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;

import dev.featherlock.runtime.internal.storage.Family;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/**
 * What a class file has to do with monitors.
 *
 * @param name the internal name
 * @param methods only the methods that are synchronized or native, or whose code has any {@link
 *     MethodOutline#uses}
 * @param declaresThreadInspector whether a method is named {@code getState} or {@code
 *     getStackTrace}
 * @param hasLockFields whether they have been injected already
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
      ClassReader reader = new ClassReader(classFile);
      if (reader.readInt(0) != MAGIC) {
        throw new IllegalArgumentException("not a class file");
      }
      return read(reader, classFile, alsoListed);
    } catch (IndexOutOfBoundsException | NegativeArraySizeException | NullPointerException e) {
      throw new IllegalArgumentException("the class file is cut short or damaged", e);
    }
  }

  private static ClassOutline read(ClassReader reader, byte[] classFile, Set<String> alsoListed) {
    char[] buffer = new char[reader.getMaxStringLength()];
    CodeScanner scanner = new CodeScanner(reader, classFile, buffer);
    int at = reader.header + 8 + 2 * reader.readUnsignedShort(reader.header + 6);
    int fields = reader.readUnsignedShort(at);
    at += 2;
    boolean hasLockFields = false;
    for (; fields > 0; fields--) {
      hasLockFields |=
          textLength(reader, at + 2) == Family.WORD_FIELD.length()
              && reader.readUTF8(at + 2, buffer).equals(Family.WORD_FIELD);
      at = skipAttributes(reader, at + 6, classFile.length);
    }
    List<MethodOutline> methods = new ArrayList<>();
    boolean declaresClone = false;
    boolean declaresThreadInspector = false;
    int count = reader.readUnsignedShort(at);
    at += 2;
    for (; count > 0; count--) {
      int method = at;
      int access = reader.readUnsignedShort(method);
      boolean isStatic = (access & ACC_STATIC) != 0;
      int codeSize = 0;
      int uses = 0;
      int attributes = reader.readUnsignedShort(method + 6);
      for (at += 8; attributes > 0; attributes--) {
        int end = skipAttribute(reader, at, classFile.length);
        if (isCode(reader, at)) {
          codeSize = reader.readInt(at + 10);
          int handlers = skip(at + 14, codeSize, end);
          skipAttributes(reader, handlers + 2 + 8 * reader.readUnsignedShort(handlers), end);
          uses = scanner.scan(at + 14, codeSize, isStatic);
        }
        at = end;
      }
      boolean notable = uses != 0 || (access & (ACC_SYNCHRONIZED | ACC_NATIVE)) != 0;
      int nameLength = textLength(reader, method + 2);
      if (nameLength == GET_STATE.length() || nameLength == GET_STACK_TRACE.length()) {
        String name = reader.readUTF8(method + 2, buffer);
        declaresThreadInspector |=
            (name.equals(GET_STATE) || name.equals(GET_STACK_TRACE))
                && reader.readUTF8(method + 4, buffer).startsWith("()");
      }
      if (notable || !alsoListed.isEmpty() || nameLength == "clone".length()) {
        String name = reader.readUTF8(method + 2, buffer);
        String descriptor = reader.readUTF8(method + 4, buffer);
        declaresClone |= !isStatic && MonitorMethods.isClone(name, descriptor);
        if (notable || alsoListed.contains(name + descriptor)) {
          methods.add(new MethodOutline(name, descriptor, access, codeSize, uses));
        }
      }
    }
    skipAttributes(reader, at, classFile.length);
    return new ClassOutline(
        Objects.requireNonNull(reader.getClassName()),
        reader.getSuperName(),
        List.of(reader.getInterfaces()),
        reader.getAccess(),
        reader.readUnsignedShort(6),
        methods,
        declaresClone,
        declaresThreadInspector,
        hasLockFields);
  }

  /** Compares the name's four bytes at once, since decoding a string for each method adds up. */
  private static boolean isCode(ClassReader reader, int attribute) {
    int name = reader.getItem(reader.readUnsignedShort(attribute));
    return reader.readUnsignedShort(name) == 4 && reader.readInt(name + 2) == CODE;
  }

  private static int textLength(ClassReader reader, int at) {
    return reader.readUnsignedShort(reader.getItem(reader.readUnsignedShort(at)));
  }

  private static int skipAttributes(ClassReader reader, int count, int limit) {
    int at = count + 2;
    for (int left = reader.readUnsignedShort(count); left > 0; left--) {
      at = skipAttribute(reader, at, limit);
    }
    return at;
  }

  private static int skipAttribute(ClassReader reader, int at, int limit) {
    return skip(at + 6, reader.readInt(at + 2), limit);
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

  /** Whether there is a native method of the given sort. */
  public boolean hasNativeMethod(boolean isStatic) {
    for (MethodOutline method : methods) {
      if (method.isNative() && method.isStatic() == isStatic) {
        return true;
      }
    }
    return false;
  }
}

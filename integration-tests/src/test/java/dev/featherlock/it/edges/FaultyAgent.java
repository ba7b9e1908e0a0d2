package dev.featherlock.it.edges;

import dev.featherlock.it.harness.AgentJar;
import dev.featherlock.it.harness.Jvm;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * A copy of the agent whose runtime asks {@link Faults} before each allocation and each call, and
 * tells it of pins and monitors.
 */
final class FaultyAgent {
  private static final String CORE = AgentJar.PRIVATE + "core.jar";
  private static final String FAULTS = Type.getInternalName(Faults.class);
  private static final String RUNTIME = "dev/featherlock/runtime/";

  /** Methods that allocate in code that is not the runtime's. */
  private static final Set<String> ALLOCATING =
      Set.of("getStackTrace", "doPrivileged", "putIfAbsent", "constructorSite");

  /** Where each point is, by its number. */
  final List<String> points = new ArrayList<>();

  /** Writes the jar. */
  FaultyAgent(Path jar) throws IOException {
    Map<String, byte[]> outer = unzip(Files.readAllBytes(Jvm.AGENT));
    Map<String, byte[]> core = unzip(outer.get(CORE));
    core.replaceAll((name, bytes) -> isOnLockPath(name) ? withPoints(bytes) : bytes);
    outer.put(CORE, zip(core));
    Files.write(jar, zip(outer));
  }

  /** The hooks are called by the JDK's own code, which the scenarios use too. */
  private static boolean isOnLockPath(String name) {
    return (name.startsWith(RUNTIME) || name.startsWith("java/lang/invoke/"))
        && !name.contains("JdkHooks");
  }

  private byte[] withPoints(byte[] classFile) {
    ClassReader reader = new ClassReader(classFile);
    String type = reader.getClassName().replaceAll(".*/", "");
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] exceptions) {
            MethodVisitor next = super.visitMethod(access, name, descriptor, signature, exceptions);
            return name.equals("<clinit>")
                ? next
                : new Points(next, type + "." + name, (access & Opcodes.ACC_SYNCHRONIZED) != 0);
          }
        },
        0);
    return writer.toByteArray();
  }

  private final class Points extends MethodVisitor {
    private final String method;
    private final boolean isSynchronized;
    private int line;

    Points(MethodVisitor next, String method, boolean isSynchronized) {
      super(Opcodes.ASM9, next);
      this.method = method;
      this.isSynchronized = isSynchronized;
    }

    /** An entry point fails here when the call from rewritten code overflows. */
    @Override
    public void visitCode() {
      super.visitCode();
      if (method.contains("Monitors.")) {
        point("call", "entry");
      }
      if (isSynchronized) {
        point("monitor", "this");
      }
    }

    @Override
    public void visitInsn(int opcode) {
      if (opcode == Opcodes.MONITORENTER) {
        point("monitor", "a block");
      }
      super.visitInsn(opcode);
    }

    @Override
    public void visitLineNumber(int number, Label start) {
      super.visitLineNumber(number, start);
      line = number;
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String descriptor, boolean isInterface) {
      point("call", name);
      if (ALLOCATING.contains(name)) {
        point("allocation", name);
      }
      super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
      if (owner.endsWith("/Continuation")) {
        super.visitLdcInsn(name.equals("pin") ? 1 : -1);
        super.visitMethodInsn(Opcodes.INVOKESTATIC, FAULTS, "pin", "(I)V", false);
      }
    }

    /** The point follows the instruction, since a frame may refer to a {@code new} by its label. */
    @Override
    public void visitTypeInsn(int opcode, String type) {
      super.visitTypeInsn(opcode, type);
      if (opcode == Opcodes.NEW || opcode == Opcodes.ANEWARRAY) {
        point("allocation", type);
      }
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
      super.visitIntInsn(opcode, operand);
      if (opcode == Opcodes.NEWARRAY) {
        point("allocation", "an array");
      }
    }

    private void point(String sort, String what) {
      super.visitLdcInsn(points.size());
      super.visitMethodInsn(Opcodes.INVOKESTATIC, FAULTS, sort, "(I)V", false);
      points.add(method + ":" + line + " " + sort + " of " + what);
    }
  }

  private static Map<String, byte[]> unzip(byte[] zip) throws IOException {
    Map<String, byte[]> files = new LinkedHashMap<>();
    try (ZipInputStream in = new ZipInputStream(new ByteArrayInputStream(zip))) {
      for (ZipEntry entry; (entry = in.getNextEntry()) != null; ) {
        files.put(entry.getName(), in.readAllBytes());
      }
    }
    return files;
  }

  private static byte[] zip(Map<String, byte[]> files) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        CRC32 checksum = new CRC32();
        checksum.update(file.getValue());
        ZipEntry entry = new ZipEntry(file.getKey());
        entry.setMethod(ZipEntry.STORED);
        entry.setSize(file.getValue().length);
        entry.setCrc(checksum.getValue());
        out.putNextEntry(entry);
        out.write(file.getValue());
      }
    }
    return bytes.toByteArray();
  }
}

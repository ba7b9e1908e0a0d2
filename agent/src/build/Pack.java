import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.LocalDateTime;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.commons.SimpleRemapper;

/**
 * The build's last step: does to the agent's jar what every launch would otherwise have to.
 *
 * <p>The private folder becomes two inner jars, so that the JVM has a short directory to read. The
 * one with the agent's own classes is not compressed. It also gets a list of the runtime's classes
 * in an order in which they can be defined, the class that rewritten code calls, and a digest that
 * identifies the build.
 */
final class Pack {
  private static final String FOLDER = "META-INF/featherlock/";
  private static final String OURS = "dev/featherlock/";
  private static final String RUNTIME = OURS + "runtime/";
  private static final String FACADE = "java/lang/FeatherlockMonitors";
  private static final String OVERFLOW = FACADE + "Overflow";
  private static final String VM = RUNTIME + "internal/vm/";
  private static final String OWNER_STORES = "java/lang/invoke/FeatherlockOwnerStores";
  private static final Map<String, String> RENAMED =
      Map.of(
          VM + "Continuation", "jdk/internal/vm/Continuation",
          VM + "MethodHandleImpl", "java/lang/invoke/MethodHandleImpl",
          VM + "OwnerStores", OWNER_STORES);
  private static final LocalDateTime FIXED_TIME = LocalDateTime.of(2000, 1, 1, 0, 0);

  private final Map<String, byte[]> outer = new LinkedHashMap<>();
  private final Map<String, byte[]> core = new TreeMap<>();
  private final Map<String, byte[]> libraries = new TreeMap<>();

  private Pack() {}

  public static void main(String[] args) throws IOException, NoSuchAlgorithmException {
    Path jar = Path.of(args[0]);
    Pack pack = new Pack();
    pack.read(jar);
    Files.write(jar, pack.write());
  }

  private void read(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        String name = entry.getName();
        if (!entry.isDirectory() && !name.endsWith("package-info.class")) {
          try (InputStream in = zip.getInputStream(entry)) {
            (!name.startsWith(FOLDER) ? outer : name.startsWith(FOLDER + OURS) ? core : libraries)
                .put(name.replace(FOLDER, ""), in.readAllBytes());
          }
        }
      }
    }
    if (core.isEmpty()) {
      throw new IOException(jar + " is packed already");
    }
  }

  private byte[] write() throws IOException, NoSuchAlgorithmException {
    linkToJdk();
    Set<String> runtime = new LinkedHashSet<>();
    core.keySet().forEach(name -> list(name.replace(".class", ""), runtime));
    runtime.add(OWNER_STORES);
    core.put("runtime.txt", String.join("\n", runtime).getBytes(UTF_8));
    addFacade();
    MessageDigest digest = MessageDigest.getInstance("SHA-256");
    core.values().forEach(digest::update);
    core.put("build.txt", HexFormat.of().formatHex(digest.digest()).getBytes(UTF_8));
    outer.put(FOLDER + "core.jar", zip(core, name -> true));
    outer.put(FOLDER + "libraries.jar", zip(libraries, name -> false));
    return zip(outer, name -> name.endsWith(".jar") || name.endsWith(".class"));
  }

  /**
   * Replaces the runtime's stand-in classes by the parts of the JDK that no compiler would let it
   * name.
   */
  private void linkToJdk() {
    Remapper names = new SimpleRemapper(Opcodes.ASM9, RENAMED);
    for (String standIn : List.of(VM + "Continuation", VM + "MethodHandleImpl")) {
      core.remove(standIn + ".class");
    }
    for (String file : List.copyOf(core.keySet())) {
      if (file.startsWith(RUNTIME)) {
        ClassReader reader = new ClassReader(core.remove(file));
        ClassWriter writer = new ClassWriter(0);
        reader.accept(new ClassRemapper(writer, names), 0);
        core.put(names.mapType(reader.getClassName()) + ".class", writer.toByteArray());
      }
    }
  }

  /** Lists a class of the runtime after its supertypes. */
  private void list(String name, Set<String> listed) {
    if (name.startsWith(RUNTIME)) {
      ClassReader reader = new ClassReader(core.get(name + ".class"));
      list(reader.getSuperName(), listed);
      for (String implemented : reader.getInterfaces()) {
        list(implemented, listed);
      }
      listed.add(name);
    }
  }

  /**
   * Generates the classes of {@code java.lang} that rewritten code names, since no compiler will.
   * {@code Facade} explains them.
   */
  private void addFacade() {
    int visible = Opcodes.ACC_PUBLIC | Opcodes.ACC_SYNTHETIC;
    ClassWriter overflow = new ClassWriter(0);
    int asInterface = visible | Opcodes.ACC_INTERFACE | Opcodes.ACC_ABSTRACT;
    overflow.visit(Opcodes.V17, asInterface, OVERFLOW, null, "java/lang/Object", null);
    int asConstant = visible | Opcodes.ACC_STATIC | Opcodes.ACC_FINAL;
    overflow.visitField(asConstant, "DEFERRED_UNLOCKS", "[[Ljava/lang/Object;", null, null);
    core.put(OVERFLOW + ".class", overflow.toByteArray());

    core.put(FACADE + ".class", facadeOver("monitor/Monitors"));
    core.put(FACADE + "-measured.class", facadeOver("probe/MeasuredMonitors"));
  }

  private static byte[] facadeOver(String superclass) {
    ClassWriter facade = new ClassWriter(0);
    int access = Opcodes.ACC_PUBLIC | Opcodes.ACC_SYNTHETIC | Opcodes.ACC_FINAL | Opcodes.ACC_SUPER;
    String parent = RUNTIME + "internal/" + superclass;
    facade.visit(Opcodes.V17, access, FACADE, null, parent, new String[] {OVERFLOW});
    return facade.toByteArray();
  }

  private static byte[] zip(Map<String, byte[]> files, Predicate<String> stored)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        ZipEntry entry = new ZipEntry(file.getKey());
        entry.setTimeLocal(FIXED_TIME);
        if (stored.test(file.getKey())) {
          CRC32 checksum = new CRC32();
          checksum.update(file.getValue());
          entry.setMethod(ZipEntry.STORED);
          entry.setSize(file.getValue().length);
          entry.setCrc(checksum.getValue());
        }
        out.putNextEntry(entry);
        out.write(file.getValue());
      }
    }
    return bytes.toByteArray();
  }
}

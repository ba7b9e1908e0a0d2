package dev.featherlock.agent.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.agent.internal.options.Options;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

class CommandLineTest {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  @TempDir Path folder;

  static class Account {
    static final Object STARTED = fail();

    private static Object fail() {
      throw new AssertionError("explain has run a class");
    }

    synchronized void pay() {}

    static synchronized void audit() {}
  }

  static final class Savings extends Account {}

  static final class Token {}

  static final class Device {
    synchronized void reset() {}

    native void poke();
  }

  static final class Teller {
    void serve(Token token, StringBuffer text, Runnable task) {
      synchronized (token) {
        synchronized (text) {
          synchronized (task) {
            task.run();
          }
        }
      }
    }
  }

  @Test
  void helpNamesEveryOptionAndAlgorithm() {
    assertThat(run()).isZero();
    assertThat(out.toString(UTF_8)).contains(Options.KEYS).contains(Options.algorithms());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          explian | 2 | Did you mean 'explain'?
          explain | 2 | needs a jar
          explain no-such.jar | 1 | no-such.jar does not exist
          explain . storage=feilds | 2 | Did you mean 'fields'?
          explain . --exlude=a.* | 2 | Did you mean 'exclude'?
          attach twelve | 2 | 'twelve' is not a process ID
          attach -1 | 2 | '-1' is not a process ID
          attach 0 | 2 | '0' is not a process ID
          attach 9999999999 | 1 | there is no process 9999999999
          attach 9999999999 9999999998 | 2 | takes one PID
          attach 9999999999 algorithm=thin | 2 | always has algorithm=observe
          attach 9999999999 metrics.prot=1 | 2 | Did you mean 'metrics.port'?
          detach | 2 | takes one PID
          """)
  void aMistakeGetsOneLine(String words, int exitCode, String message) {
    assertThat(run(words.split(" ", -1))).isEqualTo(exitCode);
    assertThat(err.toString(UTF_8)).hasLineCount(1).startsWith("featherlock: ").contains(message);
    assertThat(out.size()).isZero();
  }

  @Test
  void aFolderWithoutClassesIsAMistake() {
    assertThat(run("explain", folder.toString())).isOne();
    assertThat(err.toString(UTF_8)).contains("there are no application classes in");
  }

  @Test
  void explainGivesEachLockAVerdict() throws IOException {
    copy(Account.class, Savings.class, Token.class, Device.class, Teller.class);
    assertThat(explain())
        .containsSubsequence(
            "Taken over: 4",
            "$Account (1 site): lock state in injected fields",
            "$Account.class (1 site): lock state in the side table",
            "$Savings (1 site): lock state in injected fields",
            "$Token (1 site): lock state in injected fields",
            "Keep the JVM's monitor: 2",
            "$Device (1 site): it is passed to native code",
            "java.lang.StringBuffer (1 site): it is a class of the JDK",
            "Decided at run time: 1",
            "java.lang.Runnable (1 site): it depends on the class of each object");
  }

  @Test
  void explainHonoursTheOptions() throws IOException {
    copy(Account.class, Savings.class);
    assertThat(explain("storage=table")).doesNotContain("injected fields");
    assertThat(explain("--storage=fields")).contains(".class (1 site): it has no injected fields");
    assertThat(explain("include=*Savings"))
        .contains("$Account (1 site): left out by the include")
        .contains("$Savings (1 site): its superclass")
        .doesNotContain("Taken over");
  }

  @Test
  void explainDoesNotGuessAtAMissingSuperclass() throws IOException {
    Files.write(folder.resolve("A.class"), neverUnlocking("A", "lib/Base"));
    assertThat(explain()).contains("A (1 site): its superclass lib.Base is not among the inputs");
  }

  @Test
  void explainTellsOfMethodsThatFallBackAndFilesThatItCannotRead() throws IOException {
    Files.write(folder.resolve("A.class"), neverUnlocking("A\u001b", "java/lang/Object"));
    Files.write(folder.resolve("Loop.class"), neverUnlocking("Loop", "Loop"));
    Files.writeString(folder.resolve("Bad.class"), "rubbish");
    assertThat(explain())
        .containsSubsequence(
            "A\\u001b (1 site): it has a synchronized method that was not rewritten",
            "Methods that fall back",
            "A\\u001b.odd()V: ",
            "Class files that can't be read: 1",
            "Bad.class: ");
  }

  @Test
  void noDamageToAClassFileEndsInAStackTrace() throws IOException {
    copy(Account.class);
    byte[] sound = classFile(Teller.class);
    Random random = new Random(6);
    for (int i = 0; i < 300; i++) {
      byte[] damaged = Arrays.copyOf(sound, sound.length);
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      Files.write(folder.resolve("Teller.class"), damaged);
      assertThat(explain()).contains("$Account (1 site)");
    }
  }

  private String explain(String... options) {
    List<String> words = new ArrayList<>(List.of("explain", folder.toString()));
    words.addAll(List.of(options));
    out.reset();
    assertThat(run(words.toArray(String[]::new))).as(() -> err.toString(UTF_8)).isZero();
    return out.toString(UTF_8);
  }

  private int run(String... words) {
    return CommandLine.run(
        words,
        new File("agent.jar"),
        new PrintStream(out, true, UTF_8),
        new PrintStream(err, true, UTF_8));
  }

  private void copy(Class<?>... types) throws IOException {
    for (Class<?> type : types) {
      Files.write(folder.resolve(type.getSimpleName() + ".class"), classFile(type));
    }
  }

  private static byte[] classFile(Class<?> type) throws IOException {
    try (InputStream in =
        type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
      return in.readAllBytes();
    }
  }

  private static byte[] neverUnlocking(String name, String superName) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    writer.visit(Opcodes.V17, Opcodes.ACC_PUBLIC, name, null, superName, null);
    MethodVisitor method = writer.visitMethod(Opcodes.ACC_SYNCHRONIZED, "odd", "()V", null, null);
    method.visitVarInsn(Opcodes.ALOAD, 0);
    method.visitInsn(Opcodes.MONITORENTER);
    method.visitInsn(Opcodes.RETURN);
    method.visitMaxs(0, 0);
    return writer.toByteArray();
  }
}

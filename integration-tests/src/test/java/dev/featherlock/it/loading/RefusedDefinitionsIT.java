package dev.featherlock.it.loading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.nio.file.Path;
import java.security.ProtectionDomain;
import java.util.function.Consumer;
import org.junit.jupiter.api.io.TempDir;

/** A class of any loader but the boot loader is rewritten, or else it is not defined. */
class RefusedDefinitionsIT {
  static final class FromTheClassPath {
    public static void main(String[] args) throws Throwable {
      Contender contender = Contender.started();
      Class<?> type = Shortage.valueOf(args[0]).meet(() -> Class.forName(Visitor.NAME));
      System.out.println(contender.against(new Account(), Classes.instanceOf(type)));
    }
  }

  static final class Hidden {
    public static void main(String[] args) throws Throwable {
      Contender contender = Contender.started();
      byte[] classFile = Classes.fileOf(Visitor.NAME);
      MethodHandles.Lookup lookup = MethodHandles.lookup();
      // The JDK's own code for this is initialised while there is room.
      lookup.defineHiddenClass(Classes.fileOf(Classes.class.getName()), false);
      Class<?> type =
          Shortage.valueOf(args[0])
              .meet(() -> lookup.defineHiddenClass(classFile, false).lookupClass());
      System.out.println(contender.against(new Account(), Classes.instanceOf(type)));
    }
  }

  /** Defines classes as JNI does, with none of the Java code of {@code defineClass}. */
  static final class Directly extends ClassLoader {
    private final MethodHandle define =
        MethodHandles.privateLookupIn(ClassLoader.class, MethodHandles.lookup())
            .findStatic(
                ClassLoader.class,
                "defineClass1",
                MethodType.methodType(
                    Class.class,
                    ClassLoader.class,
                    String.class,
                    byte[].class,
                    int.class,
                    int.class,
                    ProtectionDomain.class,
                    String.class));

    Directly() throws ReflectiveOperationException {}

    public static void main(String[] args) throws Throwable {
      Contender contender = Contender.started();
      byte[] classFile = Classes.fileOf(Visitor.NAME);
      new Directly().define(classFile);
      Directly loader = new Directly();
      loader.define(Classes.fileOf(Account.class.getName()));
      if (args.length > 1) {
        loader.failAfterTheTransformer(classFile);
      }
      Class<?> type = Shortage.valueOf(args[0]).meet(() -> loader.define(classFile));
      System.out.println(contender.against(new Account(), Classes.instanceOf(type)));
    }

    private void failAfterTheTransformer(byte[] classFile) throws Throwable {
      byte[] unsupported = classFile.clone();
      // No JVM runs a minor version of one.
      unsupported[5] = 1;
      try {
        define(unsupported);
        throw new AssertionError("it was defined");
      } catch (UnsupportedClassVersionError expected) {
        // The transformer has seen it by now.
      }
    }

    private Class<?> define(byte[] classFile) throws Throwable {
      return (Class<?>)
          define.invokeExact(
              (ClassLoader) this,
              (String) null,
              classFile,
              0,
              classFile.length,
              (ProtectionDomain) null,
              (String) null);
    }
  }

  /**
   * Fills the cache, so that a later launch needs the rewriter only for the class that it loads
   * last.
   */
  static final class Warming {
    public static void main(String[] args) throws Throwable {
      Contender contender = Contender.started();
      Consumer<Object> nothing = lock -> {};
      System.out.println(contender.against(new Account(), nothing));
    }
  }

  @OnEveryJdk
  void aClassFromTheClassPathSharesLocks(Jdk jdk) throws Exception {
    assertKeptOut(jdk, "off", FromTheClassPath.class, "HEAP");
  }

  @OnEveryJdk
  void aHiddenClassSharesLocks(Jdk jdk) throws Exception {
    assertKeptOut(jdk, "off", Hidden.class, "HEAP");
  }

  @OnEveryJdk
  void aClassThatNativeCodeDefinesSharesLocks(Jdk jdk) throws Exception {
    for (Shortage shortage : Shortage.values()) {
      assertKeptOut(jdk, "off", Directly.class, shortage.name());
    }
  }

  @OnEveryJdk
  void anEarlierAttemptDoesNotVouchForOneThatWasMissed(Jdk jdk) throws Exception {
    for (Shortage shortage : Shortage.values()) {
      assertKeptOut(jdk, "off", Directly.class, shortage.name(), "again");
    }
  }

  @OnEveryJdk
  void theRewriterSurvivesAFirstUseWithNoRoom(Jdk jdk, @TempDir Path cache) throws Exception {
    for (Shortage shortage : Shortage.values()) {
      String folder = cache.resolve(shortage.name()).toString();
      for (int i = 0; i < 2; i++) {
        Jvm.on(jdk).flags(Shortage.FLAGS).withAgent("cache=" + folder).run(Warming.class);
      }
      assertKeptOut(jdk, folder, FromTheClassPath.class, shortage.name());
    }
  }

  private static void assertKeptOut(Jdk jdk, String cache, Class<?> program, String... arguments)
      throws Exception {
    Outcome outcome =
        Jvm.on(jdk)
            .flags(Shortage.FLAGS)
            .flags("--add-opens=java.base/java.lang=ALL-UNNAMED")
            .withAgent("cache=" + cache)
            .run(program, arguments);
    assertThat(outcome.succeeded().lines()).as(arguments[0]).containsExactly("kept out");
    assertThat(outcome.warnings()).isEmpty();
  }
}

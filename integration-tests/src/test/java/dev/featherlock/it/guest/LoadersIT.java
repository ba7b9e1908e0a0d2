package dev.featherlock.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.ClassFiles;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.function.Supplier;
import org.junit.jupiter.api.io.TempDir;

/** Rewriting a class calls no loader and leaves no trace in the JDK, yet sees its superclasses. */
class LoadersIT {
  @TempDir Path folder;

  public static class Base {
    public synchronized void locked() {}
  }

  public static class Derived extends Base implements Supplier<Object> {
    @Override
    public synchronized Object get() {
      return new Derived();
    }
  }

  /** Says whatever it is asked. */
  static final class Talkative extends URLClassLoader {
    Talkative(Path... jars) throws IOException {
      super(new URL[0], null);
      for (Path jar : jars) {
        addURL(jar.toUri().toURL());
      }
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
      System.out.println("findClass " + name);
      return super.findClass(name);
    }

    @Override
    public URL getResource(String name) {
      System.out.println("getResource " + name);
      return super.getResource(name);
    }

    @Override
    public URL[] getURLs() {
      System.out.println("getURLs");
      return super.getURLs();
    }
  }

  /** Loads a plugin, replaces its second jar, and reads that through a new loader. */
  static final class Host {
    public static void main(String[] args) throws Exception {
      Path library = Path.of(args[1]);
      Talkative first = new Talkative(Path.of(args[0]), library);
      Supplier<?> plugin = (Supplier<?>) first.loadClass(args[3]).getConstructor().newInstance();
      System.err.println("bytes " + bytesOfOneMade(plugin));

      Files.move(Path.of(args[2]), library, StandardCopyOption.REPLACE_EXISTING);
      try (InputStream in = new Talkative(library).getResourceAsStream("version.txt")) {
        System.out.write(in.readAllBytes());
        System.out.println();
      }
    }

    private static long bytesOfOneMade(Supplier<?> maker) {
      var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
      long least = Long.MAX_VALUE;
      for (int i = 0; i < 100; i++) {
        long before = threads.getCurrentThreadAllocatedBytes();
        Object unused = maker.get();
        least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
      }
      return least;
    }
  }

  @OnEveryJdk
  void aLoaderIsAskedWhatThePlainJvmAsks(Jdk jdk) throws Exception {
    Outcome plain = host(Jvm.on(jdk));
    Outcome outcome = host(Jvm.on(jdk).withAgent("log=warn"));

    assertThat(outcome.lines()).isEqualTo(plain.lines()).endsWith("new");
    assertThat(plain.err().lines()).containsExactly("bytes 16");
    assertThat(outcome.err().lines()).as("one set of lock fields").containsExactly("bytes 32");
  }

  /** The host's class path has nothing else, so only the loader's own jars show the superclass. */
  private Outcome host(Jvm jvm) throws Exception {
    Path classes = Files.createTempDirectory(folder, "host");
    for (Class<?> type : new Class<?>[] {LoadersIT.class, Host.class, Talkative.class}) {
      Path copy = classes.resolve(ClassFiles.entryOf(type));
      Files.createDirectories(copy.getParent());
      Files.copy(ClassFiles.fileOf(type), copy);
    }
    Path version = Files.writeString(folder.resolve("version.txt"), "new");
    return jvm.classPath(classes)
        .flags("-Xint")
        .run(
            Host.class.getName(),
            ClassFiles.writeJar(folder.resolve("plug in.jar"), Derived.class).toString(),
            ClassFiles.writeJar(folder.resolve("library 1+1.jar"), Base.class).toString(),
            ClassFiles.writeJar(folder.resolve("next.jar"), "version.txt", version).toString(),
            Derived.class.getName())
        .succeeded();
  }
}

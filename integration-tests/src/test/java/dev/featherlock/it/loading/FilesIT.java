package dev.featherlock.it.loading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.AgentJar;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import dev.featherlock.it.harness.Tools;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.io.TempDir;

/** Rewriting needs no file that it may not get. */
class FilesIT {
  static final class Program {
    static final List<FileInputStream> OPEN = new ArrayList<>();

    static final class Loader extends ClassLoader {
      Class<?> define(byte[] classFile) {
        return defineClass(null, classFile, 0, classFile.length);
      }
    }

    public static void main(String[] args) throws Exception {
      Contender contender = Contender.started();
      Account account = new Account();
      Loader loader = new Loader();
      byte[] classFile = Classes.fileOf(Visitor.NAME);
      try {
        while (args.length > 0) {
          OPEN.add(new FileInputStream(args[0]));
        }
      } catch (IOException noneLeft) {
        // They stay open until the JVM has ended.
      }
      Consumer<Object> visitor = Classes.instanceOf(loader.define(classFile));
      System.out.println(contender.against(account, visitor));
    }
  }

  @TempDir Path folder;

  @OnEveryJdk
  void noDescriptorIsLeft(Jdk jdk) throws Exception {
    assertKeptOut(underLimit("-n 128", jdk, Jvm.AGENT.toString()));
    assertKeptOut(Jvm.on(jdk).withAgent("cache=" + folder).run(Program.class));
  }

  @OnEveryJdk
  void theCacheCannotGrow(Jdk jdk) throws Exception {
    assertKeptOut(underLimit("-f 100", jdk));
    assertKeptOut(Jvm.on(jdk).withAgent("cache=" + folder).run(Program.class));
  }

  @OnEveryJdk
  void theLibrariesAreNotReadUnlessMeasuring(Jdk jdk) throws Exception {
    Path jar = Files.copy(Jvm.AGENT, folder.resolve("agent.jar"));
    try (FileSystem zip = FileSystems.newFileSystem(jar)) {
      Files.delete(zip.getPath(AgentJar.PRIVATE, "libraries.jar"));
    }
    Outcome outcome = Jvm.on(jdk).flags("-javaagent:" + jar + "=log=debug").run(Program.class);
    assertKeptOut(outcome);
    assertThat(outcome.err()).contains("algorithm=adaptive").doesNotContain("libraries.jar");
  }

  private Outcome underLimit(String limit, Jdk jdk, String... arguments) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Tools.require("sh", "dash").toString());
    command.addAll(List.of("-c", "ulimit " + limit + " && exec \"$@\"", "sh"));
    command.add(jdk.tool("java").toString());
    command.add("-javaagent:" + Jvm.AGENT + "=cache=" + folder);
    command.addAll(List.of("-cp", Jvm.locationOf(Program.class).toString()));
    command.add(Program.class.getName());
    command.addAll(List.of(arguments));
    return Tools.run(command);
  }

  private static void assertKeptOut(Outcome outcome) {
    assertThat(outcome.succeeded().lines()).containsExactly("kept out");
    assertThat(outcome.warnings()).isEmpty();
  }
}

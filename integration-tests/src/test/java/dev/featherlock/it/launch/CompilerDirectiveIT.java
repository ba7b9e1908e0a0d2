package dev.featherlock.it.launch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.AgentJar;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompilerDirectiveIT {
  private static final String REWRITER = "dev/featherlock/instrumentation/";

  /** Prints what {@code jcmd Compiler.directives_print} would. */
  static final class Directives {
    public static void main(String[] args) throws JMException {
      ObjectName commands = new ObjectName("com.sun.management:type=DiagnosticCommand");
      System.out.println(
          ManagementFactory.getPlatformMBeanServer()
              .invoke(commands, "compilerDirectivesPrint", null, null));
    }
  }

  @OnEveryJdk
  void keepsC2OffTheRewriterAndLeavesNoFile(Jdk jdk, @TempDir Path folder) throws Exception {
    Path temporary = Files.createDirectory(folder.resolve("with a space"));
    assertThat(directives(jdk, "-Djava.io.tmpdir=" + temporary)).contains(REWRITER, "Exclude:true");
    assertThat(temporary).isEmptyDirectory();
  }

  @OnEveryJdk
  void isLeftOutWhereC2IsTheOnlyCompiler(Jdk jdk) throws Exception {
    for (String flag : List.of("-XX:-TieredCompilation", "-XX:CompilationMode=high-only")) {
      assertThat(directives(jdk, flag)).as(flag).contains("(default)").doesNotContain(REWRITER);
    }
  }

  @Test
  void coversTheAgentsOwnAsm() throws Exception {
    assertThat(AgentJar.files())
        .filteredOn(name -> name.contains("/asm/ClassReader.") && !name.contains("bytebuddy"))
        .singleElement()
        .asString()
        .contains(REWRITER);
  }

  private static String directives(Jdk jdk, String flag) throws Exception {
    return Jvm.on(jdk).withAgent().flags(flag).run(Directives.class).succeeded().out();
  }
}

package dev.featherlock.it.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.Libraries;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.felix.framework.FrameworkFactory;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.ModuleVisitor;
import org.objectweb.asm.Opcodes;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.launch.Framework;

/** Module systems, in which code sees only what it has asked for, and it has not asked for us. */
class ModulesIT {
  @TempDir Path folder;

  static final class InModule {
    public static void main(String[] args) {
      System.out.println(Account.class.getModule().getName() + " " + new Account().whoseLocks());
    }
  }

  @OnEveryJdk
  void aNamedModuleIsTakenOver(Jdk jdk) throws Exception {
    ClassWriter writer = new ClassWriter(0);
    writer.visit(Opcodes.V17, Opcodes.ACC_MODULE, "module-info", null, null, null);
    ModuleVisitor module = writer.visitModule("bank", 0, null);
    module.visitRequire("java.base", Opcodes.ACC_MANDATED, null);
    module.visitRequire("java.management", 0, null);
    Archives.withAccount(folder, InModule.class);
    Files.write(folder.resolve("module-info.class"), writer.toByteArray());

    Outcome outcome =
        Jvm.on(jdk)
            .withAgent()
            .run("-p", folder.toString(), "-m", "bank/" + InModule.class.getName())
            .succeeded();
    assertThat(outcome.lines()).containsExactly("bank " + Account.ALL_TAKEN_OVER);
    assertThat(outcome.warnings()).isEmpty();
  }

  public static final class Activator implements BundleActivator {
    @Override
    public void start(BundleContext context) {
      String bundle = FrameworkUtil.getBundle(Account.class).getSymbolicName();
      System.out.println(bundle + " " + new Account().whoseLocks());
    }

    @Override
    public void stop(BundleContext context) {}
  }

  /** Starts a bundle and updates it, which loads its classes anew. */
  static final class Felix {
    public static void main(String[] args) throws Exception {
      Framework framework =
          new FrameworkFactory()
              .newFramework(
                  Map.of(
                      "org.osgi.framework.storage", args[0],
                      "felix.bootdelegation.implicit", "false",
                      "felix.service.urlhandlers", "false"));
      framework.start();
      try {
        var bundle = framework.getBundleContext().installBundle("reference:file:" + args[1]);
        bundle.start();
        bundle.update();
      } finally {
        framework.stop();
        framework.waitForStop(0);
      }
    }
  }

  @OnEveryJdk
  void anOsgiBundleIsTakenOver(Jdk jdk) throws Exception {
    Path bundle = Archives.withAccount(folder.resolve("bundle"), Activator.class);
    Files.writeString(
        Files.createDirectory(bundle.resolve("META-INF")).resolve("MANIFEST.MF"),
        """
        Bundle-ManifestVersion: 2
        Bundle-SymbolicName: bank
        Import-Package: org.osgi.framework
        Bundle-Activator: %s
        """
            .formatted(Activator.class.getName()));

    Outcome outcome =
        Jvm.on(jdk)
            .withAgent()
            .classPath(Libraries.named("org.apache.felix.framework"))
            .run(Felix.class, folder.resolve("cache").toString(), bundle.toString())
            .succeeded();
    String expected = "bank " + Account.ALL_TAKEN_OVER;
    assertThat(outcome.lines()).containsExactly(expected, expected);
    assertThat(outcome.warnings()).isEmpty();
  }
}

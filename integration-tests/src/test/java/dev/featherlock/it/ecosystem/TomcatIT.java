package dev.featherlock.it.ecosystem;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.Libraries;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.catalina.Context;
import org.apache.catalina.startup.Tomcat;
import org.junit.jupiter.api.io.TempDir;

/** Embedded Tomcat serves concurrent requests, and lets go of each deployment's classes. */
class TomcatIT {
  private static final int REQUESTS = 200;

  static final class Server {
    public static void main(String[] args) throws Exception {
      Tomcat tomcat = new Tomcat();
      tomcat.setBaseDir(args[0]);
      tomcat.setPort(0);
      tomcat.getConnector().setProperty("address", "127.0.0.1");
      tomcat.getHost();
      tomcat.start();
      try {
        for (int deployment = 0; deployment < 2; deployment++) {
          Reference<ClassLoader> loader = serve(tomcat, args[1]);
          for (int i = 0; i < 50 && !loader.refersTo(null); i++) {
            System.gc();
            Thread.sleep(100);
          }
          System.out.println(loader.refersTo(null) ? "collected" : "leaked");
        }
      } finally {
        tomcat.stop();
        tomcat.destroy();
      }
    }

    private static Reference<ClassLoader> serve(Tomcat tomcat, String application)
        throws Exception {
      Context context = tomcat.addContext("/bank", application);
      Tomcat.addServlet(context, "teller", Teller.class.getName());
      context.addServletMapping("/*", "teller");
      String base = "http://127.0.0.1:" + tomcat.getConnector().getLocalPort() + "/bank/";
      // This comes first, since locks that the clients only pass around may well go back to the
      // JVM.
      String locks = get(base + "locks");
      ExecutorService clients = Executors.newFixedThreadPool(4);
      List<Callable<String>> requests = Collections.nCopies(REQUESTS, () -> get(base + "deposit"));
      try {
        for (Future<String> reply : clients.invokeAll(requests)) {
          reply.get();
        }
      } finally {
        clients.shutdown();
      }
      System.out.println(get(base + "state") + " " + locks);
      Reference<ClassLoader> loader = new WeakReference<>(context.getLoader().getClassLoader());
      tomcat.getHost().removeChild(context);
      return loader;
    }

    private static String get(String url) throws IOException {
      try (InputStream in =
          URI.create(url).toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
        return new String(in.readAllBytes(), UTF_8);
      }
    }
  }

  @OnEveryJdk
  void noUpdateIsLostAndNoLoaderLeaks(Jdk jdk, @TempDir Path folder) throws Exception {
    Path application = folder.resolve("bank");
    Archives.withAccount(application.resolve("WEB-INF/classes"), Teller.class);
    String state = "true " + REQUESTS * Teller.DEPOSITS + " " + Account.ALL_TAKEN_OVER;
    for (String option : List.of("storage=auto", "metrics.port=0")) {
      Outcome outcome =
          Jvm.on(jdk)
              .withAgent(option)
              .flags("-XX:TieredStopAtLevel=1", "-XX:SoftRefLRUPolicyMSPerMB=0")
              .classPath(Libraries.named("tomcat-embed-core", "tomcat-annotations-api"))
              .run(Server.class, folder.resolve("base").toString(), application.toString())
              .succeeded();
      assertThat(outcome.lines())
          .as(option)
          .containsExactly(state, "collected", state, "collected");
      assertThat(outcome.warnings()).isEmpty();
    }
  }
}

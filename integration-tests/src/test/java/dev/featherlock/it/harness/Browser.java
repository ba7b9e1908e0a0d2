package dev.featherlock.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Headless Chromium, with its profile in a folder. */
public record Browser(Path chromium, Path folder) {
  public static Browser in(Path folder) {
    return new Browser(Tools.require("chromium", "chromium"), folder);
  }

  /** The page with a test's script at its end. The script leaves what it saw for {@link #seen}. */
  public static String withScript(String page, Class<?> test, String name) throws Exception {
    try (InputStream script = test.getResourceAsStream(name)) {
      return page.replace(
          "</body>", "<script>" + new String(script.readAllBytes(), UTF_8) + "</script></body>");
    }
  }

  public JsonNode seen(String url, String... flags) throws Exception {
    String document = browse(url, flags);
    String encoded = document.substring(document.indexOf("SEEN:") + 5, document.indexOf(":END"));
    return new ObjectMapper().readTree(URLDecoder.decode(encoded, UTF_8));
  }

  /** The document, once its scripts have run. */
  public String browse(String url, String... flags) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                chromium.toString(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom"));
    if (System.getProperty("user.name").equals("root")) {
      command.add("--no-sandbox");
    }
    command.addAll(List.of(flags));
    command.add(url);
    return Tools.run(command).succeeded().out();
  }
}

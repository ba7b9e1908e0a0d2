package dev.featherlock.agent.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Replaces a file whole, or not at all. */
final class AtomicFile {
  private AtomicFile() {}

  /** Why the file could not be written now, if that is plain without trying. */
  static Optional<String> obstacle(Path file) {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(file)) {
      return Optional.of("it is a folder");
    }
    if (!Files.isDirectory(folder)) {
      return Optional.of("there is no folder " + folder);
    }
    return Files.isWritable(folder) ? Optional.empty() : Optional.of(folder + " is not writable");
  }

  /** Writes beside the file and then renames. A symbolic link stays, and its target is replaced. */
  static void write(Path file, String text) throws IOException {
    Path target = Files.exists(file) ? file.toRealPath() : file;
    Optional<String> obstacle = obstacle(target);
    if (obstacle.isPresent()) {
      throw new IOException(obstacle.get());
    }
    // The report should get the usual permissions, and createTempFile would restrict them.
    String unique = ProcessHandle.current().pid() + "-" + Long.toHexString(System.nanoTime());
    Path partial = Files.createFile(target.resolveSibling(".featherlock-" + unique + ".tmp"));
    try {
      // A channel would fail here, because the thread that ends the JVM may have been interrupted.
      try (FileOutputStream out = new FileOutputStream(partial.toFile())) {
        out.write(text.getBytes(UTF_8));
        out.getFD().sync();
      }
      Files.move(partial, target, ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }
}

package dev.featherlock.agent.internal.threads;

import dev.featherlock.runtime.internal.vm.OwnWork;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.PrivilegedAction;

/**
 * Checks for spare heap and file descriptors, before the agent initialises classes of the JDK while
 * the application runs. A class whose initialiser fails becomes unusable for the application too.
 */
public final class Headroom implements PrivilegedAction<byte[]> {
  private static final int BYTES = 256 << 10;
  private static final int FILES = 4;

  /** The process is at its limit of open files. */
  public static final class Lacking extends IllegalStateException {
    private static final long serialVersionUID = 1;

    Lacking(IOException cause) {
      super("the process cannot open another file", cause);
    }
  }

  private Headroom() {}

  /** Throws {@link Lacking} or {@link OutOfMemoryError} unless there is some of each. */
  public static void require() {
    byte[] unused = OwnWork.run(new Headroom());
  }

  @Override
  public byte[] run() {
    File image = new File(System.getProperty("java.home"), "lib/modules");
    try {
      open(image, image.canRead() ? FILES : 0);
    } catch (IOException atTheLimit) {
      throw new Lacking(atTheLimit);
    }
    return new byte[BYTES];
  }

  @SuppressWarnings("try") // The stream only occupies a descriptor.
  private static void open(File file, int times) throws IOException {
    if (times > 0) {
      try (InputStream unused = new FileInputStream(file)) {
        open(file, times - 1);
      }
    }
  }
}

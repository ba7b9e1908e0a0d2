package dev.featherlock.instrumentation.internal.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskCacheTest {
  private static final byte[] CONTENT = {1, 2, 3};
  private static final byte[] RESULT = {4};

  @TempDir Path folder;

  @Test
  void findsAResultOnlyForTheSameInput() throws IOException {
    DiskCache first = open("build");
    first.keep("Aa", CONTENT, RESULT, 7);
    first.save();

    DiskCache second = open("build");
    assertThat(second.sites()).isEqualTo(7);
    assertThat(second.find("Aa", CONTENT)).isEqualTo(RESULT);
    assertThat(second.find("BB", CONTENT)).as("with the same key").isNull();
    assertThat(second.find("Aa", RESULT)).isNull();
    assertThat(open("another build").find("Aa", CONTENT)).isNull();
  }

  @Test
  void unusedEntriesMakeRoom() throws IOException {
    byte[] large = new byte[DiskCache.MAX_BYTES * 2 / 5];
    DiskCache first = open("build");
    first.keep("unused", CONTENT, large, 0);
    first.keep("used", CONTENT, large, 0);
    first.save();
    DiskCache second = open("build");
    assertThat(second.find("used", CONTENT)).isNotNull();
    second.keep("new", CONTENT, large, 0);
    second.save();

    DiskCache third = open("build");
    assertThat(third.find("unused", CONTENT)).isNull();
    assertThat(third.find("used", CONTENT)).isNotNull();
    assertThat(third.find("new", CONTENT)).isNotNull();
  }

  @Test
  void discardedResultsAreNotSavedAndOldOnesStay() throws IOException {
    DiskCache first = open("build");
    first.keep("old", CONTENT, RESULT, 0);
    first.save();
    DiskCache second = open("build");
    second.keep("before", CONTENT, RESULT, 0);
    second.discardNew();
    second.keep("after", CONTENT, RESULT, 0);
    second.save();

    DiskCache third = open("build");
    assertThat(third.find("old", CONTENT)).isEqualTo(RESULT);
    assertThat(third.find("before", CONTENT)).isNull();
    assertThat(third.find("after", CONTENT)).isNull();
  }

  @Test
  void keepsFewFilesAndTouchesNoOthers() throws IOException {
    Path foreign = Files.writeString(folder.resolve("my.cache"), "");
    for (int i = 0; i < 3 * CacheFolder.MAX_FILES; i++) {
      DiskCache cache = open("build " + i);
      cache.keep("subject", CONTENT, RESULT, 0);
      cache.save();
    }
    assertThat(foreign).exists();
    assertThat(folder.toFile().list()).hasSizeBetween(2, CacheFolder.MAX_FILES + 1);
  }

  @Test
  void refusesAnotherUsersFolder() {
    assertThatIOException()
        .isThrownBy(() -> new CacheFolder(folder.toFile(), user() + 1))
        .withMessageContaining("another user's");
  }

  private DiskCache open(String identity) throws IOException {
    return new DiskCache(new CacheFolder(folder.toFile(), user()), identity);
  }

  private long user() throws IOException {
    return (Integer) Files.getAttribute(folder, "unix:uid");
  }
}

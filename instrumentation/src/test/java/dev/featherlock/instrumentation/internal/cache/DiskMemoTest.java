package dev.featherlock.instrumentation.internal.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskMemoTest {
  private static final byte[] CONTENT = {1, 2, 3};
  private static final byte[] ANSWER = {4};

  @TempDir Path folder;

  @Test
  void answersOnlyTheVeryQuestion() throws IOException {
    DiskMemo first = open("build");
    first.keep("Aa", CONTENT, ANSWER, 7);
    first.save();

    DiskMemo second = open("build");
    assertThat(second.sites()).isEqualTo(7);
    assertThat(second.find("Aa", CONTENT)).isEqualTo(ANSWER);
    assertThat(second.find("BB", CONTENT)).as("with the same key").isNull();
    assertThat(second.find("Aa", ANSWER)).isNull();
    assertThat(open("another build").find("Aa", CONTENT)).isNull();
  }

  @Test
  void unusedEntriesMakeRoom() throws IOException {
    byte[] large = new byte[DiskMemo.MAX_BYTES * 2 / 5];
    DiskMemo first = open("build");
    first.keep("unused", CONTENT, large, 0);
    first.keep("used", CONTENT, large, 0);
    first.save();
    DiskMemo second = open("build");
    assertThat(second.find("used", CONTENT)).isNotNull();
    second.keep("new", CONTENT, large, 0);
    second.save();

    DiskMemo third = open("build");
    assertThat(third.find("unused", CONTENT)).isNull();
    assertThat(third.find("used", CONTENT)).isNotNull();
    assertThat(third.find("new", CONTENT)).isNotNull();
  }

  @Test
  void discardedAnswersAreNotSavedAndOldOnesStay() throws IOException {
    DiskMemo first = open("build");
    first.keep("old", CONTENT, ANSWER, 0);
    first.save();
    DiskMemo second = open("build");
    second.keep("before", CONTENT, ANSWER, 0);
    second.discardNew();
    second.keep("after", CONTENT, ANSWER, 0);
    second.save();

    DiskMemo third = open("build");
    assertThat(third.find("old", CONTENT)).isEqualTo(ANSWER);
    assertThat(third.find("before", CONTENT)).isNull();
    assertThat(third.find("after", CONTENT)).isNull();
  }

  @Test
  void keepsFewFilesAndTouchesNoOthers() throws IOException {
    Path foreign = Files.writeString(folder.resolve("my.cache"), "");
    for (int i = 0; i < 3 * CacheFolder.MAX_FILES; i++) {
      DiskMemo memo = open("build " + i);
      memo.keep("subject", CONTENT, ANSWER, 0);
      memo.save();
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

  private DiskMemo open(String identity) throws IOException {
    return new DiskMemo(new CacheFolder(folder.toFile(), user()), identity);
  }

  private long user() throws IOException {
    return (Integer) Files.getAttribute(folder, "unix:uid");
  }
}

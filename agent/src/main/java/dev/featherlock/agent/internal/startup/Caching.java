package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.options.CachePlace;
import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.instrumentation.internal.cache.CacheFolder;
import dev.featherlock.instrumentation.internal.cache.DiskCache;
import dev.featherlock.instrumentation.internal.cache.RewriteCache;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.runtime.internal.storage.Sites;
import dev.featherlock.runtime.internal.vm.OwnWork;
import java.io.File;
import java.io.IOException;
import java.security.PrivilegedAction;
import jdk.internal.misc.VM;

/** Opens the cache that the options ask for, and saves it at exit. */
final class Caching implements Runnable {
  private final DiskCache cache;
  private final Log log;

  private Caching(DiskCache cache, Log log) {
    this.cache = cache;
    this.log = log;
  }

  /**
   * Returns a cache that keeps nothing if the folder is unusable. That is a warning only if the
   * user named the folder.
   */
  static RewriteCache open(Options options, Log log) {
    CachePlace place = options.cache();
    if (place.folder() == null) {
      return RewriteCache.NONE;
    }
    try {
      String identity = identity(options);
      DiskCache cache = new DiskCache(new CacheFolder(place.folder(), VM.geteuid()), identity);
      Sites.setAside(cache.sites());
      Daemons.atExit(Daemons.Exit.CACHE, new Caching(cache, log));
      return cache;
    } catch (IOException | SecurityException unusable) {
      String why = "the cache " + place.folder() + " is not used: " + unusable;
      if (place.named()) {
        log.warn(why);
      } else {
        log.debug(why);
      }
      return RewriteCache.NONE;
    }
  }

  /**
   * Describes the build, the JDK and the options that cached results depend on. The include and
   * exclude patterns are left out, because their effect is checked again for each class.
   */
  private static String identity(Options options) throws IOException {
    File image = new File(System.getProperty("java.home"), "lib/modules");
    String[] arguments = VM.getRuntimeArguments();
    for (int i = 0; arguments != null && i < arguments.length; i++) {
      if (arguments[i].startsWith("--patch-module")
          || arguments[i].startsWith("--upgrade-module-path")) {
        throw new IOException("the JDK's own modules are replaced");
      }
    }
    if (!image.isFile()) {
      throw new IOException("the JDK has no " + image);
    }
    int modules = 0;
    for (Module module : ModuleLayer.boot().modules()) {
      modules += JdkClasses.isJdkLoader(module.getClassLoader()) ? module.getName().hashCode() : 0;
    }
    return String.join(
        " ",
        Packed.text("build.txt"),
        System.getProperty("java.runtime.version"),
        image.length() + "@" + image.lastModified() / 1000,
        "modules=" + modules,
        options.storageName(),
        "observing=" + options.algorithm().equals(Options.OBSERVE),
        "measuring=" + options.measuring());
  }

  @Override
  public void run() {
    OwnWork.run(
        new PrivilegedAction<Boolean>() {
          @Override
          public Boolean run() {
            return save();
          }
        });
  }

  private boolean save() {
    try {
      cache.save();
      return true;
    } catch (IOException | OutOfMemoryError unsaved) {
      log.debug("the cache was not saved: " + unsaved);
      return false;
    }
  }
}

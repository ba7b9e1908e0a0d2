package dev.featherlock.it.metrics;

import java.io.IOException;

/** A program that says that it is ready, and ends when its input does. */
final class Idle {
  static final String READY = "ready";

  private Idle() {}

  public static void main(String[] args) throws IOException {
    System.out.println(READY);
    System.in.readAllBytes();
  }
}

package dev.featherlock.multilevel;

/** A cache line before a subclass's fields, so that those of two instances never share one. */
abstract class Padding {
  int gapAfterHeader;
  long pad0;
  long pad1;
  long pad2;
  long pad3;
  long pad4;
  long pad5;
  long pad6;
}

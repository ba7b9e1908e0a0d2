package dev.featherlock.it.conformance;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks a static method whose answer must be the same with the agent as without. */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@interface Case {
  /** Whether the case disturbs the whole JVM, and so runs by itself after the others. */
  boolean alone() default false;
}

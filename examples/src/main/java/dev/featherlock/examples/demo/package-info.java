/** Runs a third-party library with and without the agent, and shows its busiest locks. */
@NullMarked
package dev.featherlock.examples.demo;

import org.jspecify.annotations.NullMarked;

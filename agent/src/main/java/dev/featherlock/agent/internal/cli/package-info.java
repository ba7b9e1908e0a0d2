/** The commands of {@code java -jar featherlock-agent.jar}. */
@NullMarked
package dev.featherlock.agent.internal.cli;

import org.jspecify.annotations.NullMarked;

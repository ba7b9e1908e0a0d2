/** The choices made once at start-up. */
@NullMarked
package dev.featherlock.runtime.internal.config;

import org.jspecify.annotations.NullMarked;

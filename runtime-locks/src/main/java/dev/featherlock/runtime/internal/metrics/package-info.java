/** The one class that Micrometer binders load by name. Released binders depend on this name. */
@NullMarked
package dev.featherlock.runtime.internal.metrics;

import org.jspecify.annotations.NullMarked;

/** Binders that publish Featherlock's meters in an application's own registry. */
@NullMarked
package dev.featherlock.micrometer;

import org.jspecify.annotations.NullMarked;

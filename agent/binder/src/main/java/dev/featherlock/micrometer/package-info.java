/**
 * Binders that publish Featherlock's meters in an application's own registry.
 *
 * <p>This package is public API. Packages named {@code internal} may change in any release.
 */
@NullMarked
package dev.featherlock.micrometer;

import org.jspecify.annotations.NullMarked;

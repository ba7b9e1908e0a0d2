/** A small service whose locks give a dashboard something to show. */
@NullMarked
package dev.featherlock.examples.service;

import org.jspecify.annotations.NullMarked;

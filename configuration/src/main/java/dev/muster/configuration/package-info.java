/** The operator's YAML file, read into records. Every mistake in it is found in one pass. */
@NullMarked
package dev.muster.configuration;

import org.jspecify.annotations.NullMarked;

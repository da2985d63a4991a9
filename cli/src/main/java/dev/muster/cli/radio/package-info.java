/** The commands that act as a client: {@code muster radio} and {@code muster dispatch}. */
@NullMarked
package dev.muster.cli.radio;

import org.jspecify.annotations.NullMarked;

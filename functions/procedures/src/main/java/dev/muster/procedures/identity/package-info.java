/** Who and what is affiliated. */
@NullMarked
package dev.muster.procedures.identity;

import org.jspecify.annotations.NullMarked;

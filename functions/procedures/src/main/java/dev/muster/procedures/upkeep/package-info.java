/** The work that no request waits for: delivery reports, and whatever falls due. */
@NullMarked
package dev.muster.procedures.upkeep;

import org.jspecify.annotations.NullMarked;

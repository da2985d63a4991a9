/** Finds the subscriptions that rely on a permission, so that withdrawing it can end them. */
@NullMarked
package dev.muster.procedures.permission;

import org.jspecify.annotations.NullMarked;

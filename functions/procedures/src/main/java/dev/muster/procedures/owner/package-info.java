/** The participating role's dealings with the partner that owns a group (9.2.2.2.6 and .7). */
@NullMarked
package dev.muster.procedures.owner;

import org.jspecify.annotations.NullMarked;

/** The participating role: it serves a user, and knows which groups each of its clients is in (9.2.2.2). */
@NullMarked
package dev.muster.procedures.participating;

import org.jspecify.annotations.NullMarked;

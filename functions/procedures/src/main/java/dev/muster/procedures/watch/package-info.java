/** Subscriptions to many users' affiliation documents at once (RFC 5875). */
@NullMarked
package dev.muster.procedures.watch;

import org.jspecify.annotations.NullMarked;

/** The contract between the ingress and the functions. It travels as JSON; see {@link dev.muster.events.Json}. */
@NullMarked
package dev.muster.events;

import org.jspecify.annotations.NullMarked;

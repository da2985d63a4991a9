/**
 * The ingress: it routes requests to functions, and delivers what they return. It knows no MCPTT rule. This package has
 * no socket, thread or clock of its own, so it can be simulated; all of it runs on one {@link dev.muster.ingress.Loop}.
 */
@NullMarked
package dev.muster.ingress;

import org.jspecify.annotations.NullMarked;

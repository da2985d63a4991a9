/** The AWS deployment: a core stack that keeps the state, and an edge stack that speaks SIP. */
@NullMarked
package dev.muster.infra;

import org.jspecify.annotations.NullMarked;
